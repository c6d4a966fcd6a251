#include "core/run/run_reader.h"

#include "core/guarantee/structure.h"

namespace range3d {
namespace {

// `entries` are those of the selection.
void mark_all_but(const Selection& sure, const Selection& selection, size_t count, Entry* entries) {
    for (size_t i = 0; i < words_for_bits(count); i++) {
        for (Word bits = selection.bitmap[i]; bits != 0; bits &= bits - 1) {
            (entries++)->tag |= (bits & -bits & sure.bitmap[i]) == 0 ? Entry::kUnsure : 0;
        }
    }
}

// So many at most. The selection must have one.
Selection first_and_last(const Selection& selection, size_t count, size_t rows) {
    size_t words = words_for_bits(count);
    while (selection.bitmap[words - 1] == 0) words--;
    Selection some{};
    some.bitmap[words - 1] = std::bit_floor(selection.bitmap[words - 1]);
    for (size_t i = 0; i < words && rows > 1; i++) {
        for (Word bits = selection.bitmap[i]; bits != 0 && rows > 1; bits &= bits - 1, rows--)
            some.bitmap[i] |= bits & -bits;
    }
    return some;
}

// Keeps about `limit` at most. Returns for how many each stands.
size_t thin_out(Selection& selection, size_t count, size_t limit) {
    const size_t stride = std::min(std::bit_ceil(selection.count(count) / limit + 1), kWordBits);
    const Word every_so_many = ~Word{0} / low_bits(stride);
    for (Word& word : std::span(selection.bitmap, words_for_bits(count))) word &= every_so_many;
    return stride;
}

}  // namespace

void RunReader::begin(Vec<Step>& out) {
    // Both cut ends of a query can lead to one node, and nothing else leads there twice. In a
    // guaranteed structure, each of a query's eight orthants can lead to one page.
    constexpr uint64_t kMaxVisitsPerNode = 4;
    constexpr uint64_t kMaxVisitsPerPage = 8 * kMaxVisitsPerNode;
    node_visits_left_ += kMaxVisitsPerNode * header_.nodes;
    page_visits_left_ += kMaxVisitsPerPage * header_.data_pages;
    if (!header_.may_hold_matches(query_)) return;
    Step root;
    root.link = header_.root;
    out.push_back(root);
}

void RunReader::expand(const Step& step, Route route, Vec<Step>& out) {
    const size_t first = out.size();
    const TreeNode node(*source_, step.link.to);
    if (!node.links().empty() && !expand_layered_node(node, step, route, query_, out)) {
        expand_guaranteed_node(*source_, node, step, query_, out);
    }
    const auto pages = static_cast<uint64_t>(std::count_if(
        out.begin() + first, out.end(), [](const Step& next) { return next.is_data_page(); }));
    if (node_visits_left_ == 0 || page_visits_left_ < pages) {
        source_->report_damage(step.link.to.page, "nodes do not form a tree");
    }
    node_visits_left_--;
    page_visits_left_ -= pages;
    if (query_.shape == nullptr) return;
    if (query_.has_outline()) source_->release_page();
    const Step* end = std::remove_if(out.begin() + first, out.end(), [&](const Step& next) {
        host::check_interrupts();
        return query_.ask_shape(next.link.box) == Overlap::kOutside;
    });
    out.resize(static_cast<size_t>(end - out.begin()));
}

size_t RunReader::select_matches(const DataPage& page, const Step& step,
                                 Selection& selection) const {
    const Query query = step.part_of(query_);
    const size_t hinted =
        page.select_matches(query, query.box.axes_cutting(step.link.box) | step.trimmed, selection);
    page.apply(query_.filters, Doubt::kKeep, selection);
    return hinted;
}

// Without its shape if the step's page lies inside that. None if it lies outside.
std::optional<Region> RunReader::region_in(const Step& step) const {
    if (query_.has_outline()) source_->release_page();
    const Overlap overlap = query_.ask_shape(step.link.box);
    if (overlap == Overlap::kOutside) return std::nullopt;
    return Region{query_.box, query_.sure, overlap == Overlap::kInside ? nullptr : query_.shape};
}

// For the decoded entries from `first` on. Those whose cells lie outside the region go. `settle`
// may give others as they are to be reported, which then come first. The rest get their exact keys.
// Returns where those start.
template <typename Settle>
size_t RunReader::look_up(const DataPage& page, const Step& step, const Region& region,
                          size_t first, Vec<Entry>& out, Settle settle) const {
    if (page.is_complete_for(memory_->extras)) return first;
    const std::span<Box> cells = memory_->lookup.cells_of(page, out.span().subspan(first));
    const bool asks_shape = region.shape != nullptr && !region.shape->needs_keys();
    const bool is_slow = region.has_outline();
    if (is_slow) source_->release_page();
    Vec<Entry>& sought = memory_->sought;
    sought.clear();
    size_t end = first;
    for (size_t i = 0; i < cells.size(); i++) {
        if (is_slow) host::check_interrupts();
        const Overlap overlap = asks_shape ? region.ask_shape(cells[i]) : Overlap::kAcross;
        if (overlap == Overlap::kOutside) continue;
        if (const std::optional<Entry> settled = settle(out[first + i], cells[i], overlap)) {
            out[end++] = *settled;
        } else {
            cells[sought.size()] = cells[i];
            sought.push_back(out[first + i]);
        }
    }
    out.resize(end);
    const std::span<const bool> is_missing =
        memory_->lookup.complete(*source_, header_, sought.span(), memory_->extras);
    const Query query = step.part_of(query_);
    for (size_t i = 0; i < sought.size(); i++) {
        if (!is_missing[i] && query.matches(sought[i])) out.push_back(sought[i]);
    }
    return end;
}

void RunReader::sift(const Region& region, size_t first, Vec<Entry>& out) const {
    if (region.shape != nullptr) source_->release_page();
    region.sift(out, first);
}

// Gives the same answers for a region without a shape, in vector registers and without any key.
void RunReader::settle_by_codes(const DataPage& page, const Step& step, const Selection& selection,
                                Entry* entries) const {
    if (!page.is_coarse() && query_.sure.contains(query_.box)) return;
    Query query = query_;
    query.box.intersect(query_.sure);
    Selection sure{};
    if (!query.empty()) {
        sure = selection;
        page.keep_sure_matches(query, query.box.axes_cutting(step.link.box), sure);
    }
    mark_all_but(sure, selection, page.count(), entries);
}

size_t RunReader::read_sample(const Step& step, size_t limit, Vec<Entry>& out) const {
    const DataPage page(*source_, step.link.to.page);
    Selection selection;
    select_matches(page, step, selection);
    const size_t stride = thin_out(selection, page.count(), limit);
    const size_t first = out.size();
    page.decode(selection, Fields::kRowAndKeys, out);
    if (!page.is_coarse()) return stride;
    // A corner stands for a cell, as one on a shape's edge is as likely out as in.
    Entry* entry = out.begin() + first;
    for (Box cell : memory_->lookup.cells_of(page, out.span().subspan(first))) {
        cell.intersect(query_.box);
        std::ranges::copy(cell.lo, (entry++)->key);
    }
    return stride;
}

// Appends the selected entries, checks their rows, and marks those that the filters leave open.
std::span<Entry> RunReader::decode(const DataPage& page, const Step& step,
                                   const Selection& selection, Fields fields,
                                   Vec<Entry>& out) const {
    const size_t first = out.size();
    page.decode(selection, fields, out);
    const std::span<Entry> entries = out.span().subspan(first);

    RowId last_row = 0;
    for (const Entry& entry : entries) last_row = std::max(last_row, entry.row());
    if (last_row > header_.last_row) {
        source_->report_damage(step.link.to.page, "entry points past the last row of its run");
    }
    if (!source_->are_possible_rows(entries)) {
        source_->report_damage(step.link.to.page, "entry points to an impossible row");
    }
    if (!query_.filters.empty() && !entries.empty()) {
        Selection sure = selection;
        page.apply(query_.filters, Doubt::kDrop, sure);
        mark_all_but(sure, selection, page.count(), entries.data());
    }
    memory_->extras.clear();
    memory_->extras.attach(entries);
    if (memory_->extras.is_wanted() && page.is_complete_for(memory_->extras)) {
        uint16_t positions[kMaxPageEntries];
        page.decode_extras(selection.list(page.count(), positions), entries, memory_->extras);
    }
    return entries;
}

// Of about `limit` of the page's entries in the box. Leaves `scratch` as it was.
double RunReader::share_in_shape(const Step& step, size_t limit, Vec<Entry>& scratch) const {
    constexpr double kTellingMatches = 16;
    const size_t first = scratch.size();
    const size_t stride = read_sample(step, limit, scratch);
    const auto sampled = static_cast<double>(scratch.size() - first);
    sift(query_, first, scratch);
    const auto kept = static_cast<double>(scratch.size() - first);
    scratch.resize(first);
    if (stride > 1 && kept < kTellingMatches) return share_in_shape(step, SIZE_MAX, scratch);
    return kept / std::max(1.0, sampled);
}

double RunReader::count_matches(const Step& step, size_t rows, Vec<Entry>& out) const {
    const std::optional<Region> region = region_in(step);
    if (!region) return 0;
    const DataPage page(*source_, step.link.to.page);
    Selection selection;
    select_matches(page, step, selection);
    const auto matches = static_cast<double>(selection.count(page.count()));
    if (matches == 0) return 0;
    if (rows > 0) page.decode(first_and_last(selection, page.count(), rows), Fields::kRow, out);
    constexpr size_t kSample = 128;
    return region->shape != nullptr ? matches * share_in_shape(step, kSample, out) : matches;
}

void RunReader::read_stand_ins(const Step& step, const Target& target, Key horizon,
                               Vec<Entry>& out) const {
    const std::optional<Region> region = region_in(step);
    if (!region) return;
    const DataPage page(*source_, step.link.to.page);
    Selection selection;
    select_matches(page, step, selection);
    const size_t first = out.size();
    decode(page, step, selection, Fields::kRowAndKeys, out);
    const auto stand_in = [&](const Entry& entry, const Box& cell, Overlap) {
        return memory_->extras.is_wanted()
                   ? std::nullopt
                   : target.stand_in(cell, entry.tag | Entry::kUnsure, horizon);
    };
    sift(*region, look_up(page, step, *region, first, out, stand_in), out);
}

size_t RunReader::read_matches(const Step& step, Vec<Entry>& out) const {
    const std::optional<Region> region = region_in(step);
    if (!region) return 0;
    const DataPage page(*source_, step.link.to.page);
    Selection selection;
    const size_t hinted = select_matches(page, step, selection);
    const size_t first = out.size();
    const auto is_shared = [&] {
        return divides_query(step) ||
               (query_.shape != nullptr && query_.shape->may_share(step.link.box));
    };
    const bool needs_keys = gives_keys() || (page.is_coarse() && is_shared());
    if (!needs_keys && region->shape == nullptr) {
        if (!decode(page, step, selection, Fields::kRow, out).empty())
            settle_by_codes(page, step, selection, &out[first]);
        return hinted;
    }
    // A lookup costs less than a row that the executor fetches in vain, or a function's recheck.
    const auto accept_inside = [&](Entry entry, const Box& cell, Overlap overlap) {
        entry.tag |= region->is_sure_of(cell) ? 0 : Entry::kUnsure;
        return !needs_keys && overlap == Overlap::kInside ? std::optional(entry) : std::nullopt;
    };
    decode(page, step, selection, Fields::kRowAndKeys, out);
    sift(*region, look_up(page, step, *region, first, out, accept_inside), out);
    return hinted;
}

}  // namespace range3d
