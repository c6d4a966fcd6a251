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
    const Step* end = std::remove_if(out.begin() + first, out.end(), [&](const Step& next) {
        return query_.classify(next.link.box) == Overlap::kOutside;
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

// Gives the decoded entries from `first` on their exact keys, and asks the query about each.
void RunReader::settle_by_keys(const DataPage& page, const Step& step, size_t first,
                               Vec<Entry>& out) const {
    if (!page.is_complete_for(memory_->extras)) {
        const std::span<Entry> entries = out.span().subspan(first);
        const std::span<const bool> is_missing =
            memory_->lookup.complete(*source_, header_, page, entries, memory_->extras);
        const Query query = step.part_of(query_);
        size_t kept = first;
        for (size_t i = 0; i < entries.size(); i++) {
            if (!is_missing[i] && query.matches(entries[i])) out[kept++] = entries[i];
        }
        out.resize(kept);
    }
    if (query_.shape != nullptr) source_->release_page();
    query_.sift(out, first);
}

// Gives the same answers for a region without a shape, in vector registers and without any key.
void RunReader::settle_by_codes(const DataPage& page, const Step& step, const Selection& selection,
                                Entry* entries) const {
    if (!page.is_coarse() && query_.is_exact_box()) return;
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
    const std::span<Word> words(selection.bitmap, words_for_bits(page.count()));
    const size_t matches = selection.count(page.count());
    const size_t stride = std::min(std::bit_ceil(matches / limit + 1), kWordBits);
    const Word every_so_many = ~Word{0} / low_bits(stride);
    for (Word& word : words) word &= every_so_many;
    page.decode(selection, Fields::kRowAndKeys, out);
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

size_t RunReader::count_matches(const Step& step, size_t rows, Vec<Entry>& out) const {
    const DataPage page(*source_, step.link.to.page);
    Selection selection;
    select_matches(page, step, selection);
    const size_t matches = selection.count(page.count());
    if (rows == 0 || matches == 0) return matches;

    size_t words = words_for_bits(page.count());
    while (selection.bitmap[words - 1] == 0) words--;
    Selection some{};
    some.bitmap[words - 1] = std::bit_floor(selection.bitmap[words - 1]);
    for (size_t i = 0; i < words && rows > 1; i++) {
        for (Word bits = selection.bitmap[i]; bits != 0 && rows > 1; bits &= bits - 1, rows--)
            some.bitmap[i] |= bits & -bits;
    }
    page.decode(some, Fields::kRow, out);
    return matches;
}

void RunReader::read_stand_ins(const Step& step, const Target& target, Key horizon,
                               Vec<Entry>& out) const {
    const DataPage page(*source_, step.link.to.page);
    Selection selection;
    select_matches(page, step, selection);
    size_t settled = out.size();
    const std::span<Entry> entries = decode(page, step, selection, Fields::kRowAndKeys, out);
    const bool needs_none = page.is_complete_for(memory_->extras) || memory_->extras.is_wanted();
    for (Entry& entry : needs_none ? entries.first(0) : entries) {
        const std::optional<Entry> stand_in =
            target.stand_in(page.cell_of(entry), entry.tag | Entry::kUnsure, horizon);
        if (!stand_in) continue;
        entry = out[settled];
        out[settled++] = *stand_in;
    }
    settle_by_keys(page, step, settled, out);
}

size_t RunReader::read_matches(const Step& step, Vec<Entry>& out) const {
    const DataPage page(*source_, step.link.to.page);
    Selection selection;
    const size_t hinted = select_matches(page, step, selection);
    const size_t first = out.size();
    if (gives_keys() || (page.is_coarse() && divides_query(step))) {
        decode(page, step, selection, Fields::kRowAndKeys, out);
        settle_by_keys(page, step, first, out);
    } else if (!decode(page, step, selection, Fields::kRow, out).empty()) {
        settle_by_codes(page, step, selection, &out[first]);
    }
    return hinted;
}

}  // namespace range3d
