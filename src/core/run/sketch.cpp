#include "core/run/sketch.h"

#include <cfloat>
#include <cmath>

namespace range3d {
namespace {

constexpr size_t kFanout = 8;
constexpr size_t kLooksPerPageFound = 4;

}  // namespace

struct Sketch::Search {
    const Box& box;
    size_t limit;
    size_t looks_left;
    Vec<Link>& out;
};

double Sketch::position_of(Key key, int axis) const {
    return kinds_[axis] == AxisKind::kFloat ? float_of(std::min(key, kInfinityKey))
                                            : static_cast<double>(integer_of(key));
}

Sketch::Scale Sketch::scale_for(std::span<const Entry> entries, int axis) const {
    Key lo = kMaxKey;
    Key hi = 0;
    const Key last = kinds_[axis] == AxisKind::kFloat ? kInfinityKey : kMaxKey;
    for (const Entry& entry : entries) {
        // Infinities, NaNs and NULLs would leave one cell for all the rest.
        const Key key = entry.key[axis];
        if (key == 0 || key >= last) continue;
        lo = std::min(lo, key);
        hi = std::max(hi, key);
    }
    if (lo > hi) return {0, 1};
    const double origin = position_of(lo, axis);
    const double width = std::max(position_of(hi, axis) - origin, DBL_MIN);
    return {origin, std::clamp(256 / width, DBL_MIN, DBL_MAX)};
}

void Sketch::add_page(const Link& link, std::span<const Entry> entries) {
    if (entries.empty()) return;
    const size_t first = blocks_.size();
    const size_t blocks = (entries.size() + kBlockEntries - 1) / kBlockEntries;
    blocks_.resize(first + blocks);
    SketchedPage page = {link.to, static_cast<uint32_t>(first), static_cast<uint32_t>(blocks), {}};
    for (int axis = 0; axis < kAxes; axis++) {
        const Scale scale = page.scales[axis] = scale_for(entries, axis);
        for (size_t i = 0; i < blocks; i++) {
            uint8_t codes[kBlockEntries];
            for (size_t j = 0; j < kBlockEntries; j++) {
                // The last entry fills up its block.
                const Entry& entry = entries[std::min(i * kBlockEntries + j, entries.size() - 1)];
                codes[j] = scale.code_of(position_of(entry.key[axis], axis));
            }
            std::copy_n(codes, kBlockEntries, blocks_[first + i].codes[axis]);
        }
    }
    pages_.push_back(page);
    if (levels_.empty()) levels_.push_back({});
    levels_[0].push_back(link.box);
}

void Sketch::finish() {
    while (!levels_.empty() && levels_.back().size() > kFanout) {
        Vec<Box> parents;
        for (size_t i = 0; i < levels_.back().size(); i++) {
            if (i % kFanout == 0) parents.push_back(Box::nothing());
            parents.back().extend(levels_.back()[i]);
        }
        levels_.push_back(parents);
    }
}

// Written so that compilers make vector code of it.
bool Sketch::may_hold_entry(const SketchedPage& page, const Box& box) const {
    uint8_t lo[kAxes];
    uint8_t width[kAxes];
    for (int axis = 0; axis < kAxes; axis++) {
        lo[axis] = page.scales[axis].code_of(position_of(box.lo[axis], axis));
        width[axis] = page.scales[axis].code_of(position_of(box.hi[axis], axis)) - lo[axis];
    }
    std::array<uint8_t, kBlockEntries> hits = {};
    for (const Block& block : blocks_.span().subspan(page.first_block, page.blocks)) {
        for (size_t i = 0; i < kBlockEntries; i++) {
            const auto is_within = [&](int axis) -> uint8_t {
                return static_cast<uint8_t>(block.codes[axis][i] - lo[axis]) <= width[axis] ? 1 : 0;
            };
            hits[i] |= is_within(kX) & is_within(kY) & is_within(kZ);
        }
    }
    return hits != decltype(hits){};
}

bool Sketch::search_below(size_t level, size_t parent, Search& search) const {
    const Vec<Box>& boxes = levels_[level];
    for (size_t i = parent * kFanout; i < std::min((parent + 1) * kFanout, boxes.size()); i++) {
        if (!boxes[i].overlaps(search.box)) continue;
        if (level > 0) {
            if (!search_below(level - 1, i, search)) return false;
            continue;
        }
        if (search.looks_left-- == 0) return false;
        const auto is_this = [&](const Link& link) { return link.to.page == pages_[i].ref.page; };
        if (!may_hold_entry(pages_[i], search.box) ||
            std::any_of(search.out.begin(), search.out.end(), is_this)) {
            continue;
        }
        if (search.out.size() == search.limit) return false;
        search.out.push_back({boxes[i], pages_[i].ref});
    }
    return true;
}

bool Sketch::find_pages(const Box& box, size_t limit, Vec<Link>& out) const {
    Search search = {box, limit, kLooksPerPageFound * limit, out};
    return levels_.empty() || box.empty() || search_below(levels_.size() - 1, 0, search);
}

// With room for the blocks that pages leave part-filled.
void Sketch::reserve(size_t entries) {
    blocks_.reserve((entries + entries / 16) / kBlockEntries + 1);
}

void Sketch::release() {
    for (Vec<Box>& level : levels_) level.release();
    levels_.release();
    pages_.release();
    blocks_.release();
}

}  // namespace range3d
