#include "core/run/census.h"

namespace range3d {
namespace {

constexpr size_t kSampledRows = 32;

// Each step gets this share of the mean chance on top, as its entries may lie anywhere in its box.
constexpr double kChanceFloor = 0.25;

// As if its entries filled the box evenly.
double covered_share(const Box& box, const Box& query, const AxisKinds& kinds) {
    double share = 1;
    for (int axis = 0; axis < kAxes; axis++) {
        if (query.lo[axis] <= box.lo[axis] && box.hi[axis] <= query.hi[axis]) continue;
        const Key ends[] = {box.lo[axis], box.hi[axis]};
        share *= Quantiles(ends, kinds[axis]).share(query.lo[axis], query.hi[axis]);
    }
    return share;
}

// By a few points that are spread evenly over the box.
double share_in_shape(Box box, const Query& query) {
    if (query.shape == nullptr || query.shape->needs_keys()) return 1;
    constexpr int kPoints = 8;
    constexpr int kSteps[kAxes] = {1, 3, 5};
    box.intersect(query.box);
    if (box.empty()) return 0;
    int inside = 0;
    for (int i = 0; i < kPoints; i++) {
        Box point = box;
        for (int axis = 0; axis < kAxes; axis++) {
            const double share = (i * kSteps[axis] % kPoints + 0.5) / kPoints;
            const Key key =
                float_key(std::lerp(float_of(box.lo[axis]), float_of(box.hi[axis]), share));
            point.lo[axis] = point.hi[axis] = std::clamp(key, box.lo[axis], box.hi[axis]);
        }
        host::check_interrupts();
        inside += query.shape->classify(point) != Overlap::kOutside ? 1 : 0;
    }
    return static_cast<double>(inside) / kPoints;
}

}  // namespace

void Tally::add(std::span<const Entry> sample, double count) {
    matches += count;
    seen += sample.size();
    size_t changes = 0;
    const std::span<const uint32_t> earlier(kept_blocks, kept);
    for (size_t i = 0; i < sample.size(); i++) {
        const uint64_t block = sample[i].row() >> kRowOffsetBits;
        if (i == 0 || block != sample[i - 1].row() >> kRowOffsetBits) {
            changes++;
            comparisons += static_cast<double>(kept_samples);
            repeats += std::ranges::count(earlier, static_cast<uint32_t>(block)) > 0 ? 1 : 0;
        }
        if (kept < kMaxKept) kept_blocks[kept++] = static_cast<uint32_t>(block);
        first_block = std::min(first_block, block);
        last_block = std::max(last_block, block);
    }
    kept_samples += kept > earlier.size() ? 1 : 0;
    if (changes > 0)
        blocks += count * static_cast<double>(changes) / static_cast<double>(sample.size());
}

double Tally::distinct_blocks() const {
    return blocks / (1 + repeats / std::max(1.0, comparisons) * std::max(0.0, data_pages - 1));
}

// Each sample holds its page's first matches, and stands for as many pages as the others do.
uint64_t Tally::block_after(double count) const {
    if (count <= 1) return first_block;
    const double pages_per_sample = std::max(1.0, data_pages / static_cast<double>(kept_samples));
    const double rank = std::min((count - 1) / pages_per_sample, static_cast<double>(kept) / 2);
    uint32_t ordered[kMaxKept];
    std::copy_n(kept_blocks, kept, ordered);
    std::sort(ordered, ordered + kept);
    return ordered[static_cast<size_t>(rank)];
}

// Systematic sampling: marks at even distances along the steps' chances.
void Census::thin_out(const RunReader& run, size_t width) {
    if (run.query().has_outline()) run.source().release_page();
    double total = 0;
    for (Weighted& item : level_) {
        const Box& box = item.step.link.box;
        total += item.chance = item.weight * share_in_shape(box, run.query()) *
                               covered_share(box, run.query().box, run.header().kinds);
    }
    const double floor = total > 0 ? kChanceFloor * total / static_cast<double>(level_.size()) : 1;
    const double distance =
        (total + floor * static_cast<double>(level_.size())) / static_cast<double>(width);
    double to_mark = distance / 2;
    size_t kept = 0;
    for (Weighted item : level_) {
        const double chance = item.chance + floor;
        const double marks = std::max(0.0, std::ceil((chance - to_mark) / distance));
        to_mark += marks * distance - chance;
        if (marks == 0) continue;
        item.weight /= std::min(1.0, chance / distance);
        level_[kept++] = item;
    }
    level_.resize(kept);
}

void Census::count(PageSource& source, PageId header, const Query& query, size_t width,
                   double weight, Tally& tally) {
    const RunHeaderPage page(source, header);
    if (!page.header().may_hold_matches(query)) return;
    RankedRoute ranked[kMaxLayers];
    rank_routes(page, query, false, ranked);
    RunReader run(source, page.header(), query, Fields::kRow, memory_);

    steps_.clear();
    run.begin(steps_);
    level_.clear();
    for (const Step& step : steps_) level_.push_back({step, weight, 0});
    while (!level_.empty()) {
        if (level_.size() > width) thin_out(run, width);
        next_level_.clear();
        for (const Weighted& item : level_) {
            if (item.step.is_data_page()) {
                sample_.clear();
                const double matches = run.count_matches(item.step, kSampledRows, sample_);
                tally.add(sample_.span(), item.weight * matches);
                tally.data_pages += item.weight;
                continue;
            }
            steps_.clear();
            run.expand(item.step, ranked[0].route, steps_);
            for (const Step& step : steps_) next_level_.push_back({step, item.weight, 0});
        }
        std::swap(level_, next_level_);
    }
}

}  // namespace range3d
