#include "memory_run.h"

#include "datasets.h"
#include "memory_host.h"

namespace range3d::testing {

std::vector<Entry> sorted_by_row(std::vector<Entry> entries) {
    std::sort(entries.begin(), entries.end(),
              [](const Entry& a, const Entry& b) { return a.row() < b.row(); });
    return entries;
}

namespace {

template <typename Scan>
std::vector<Entry> collect(Scan& scan) {
    Vec<Entry> found;
    while (scan.next(found)) {
    }
    return sorted_by_row({found.begin(), found.end()});
}

}  // namespace

RouteScan::RouteScan(Route route, PageSource& source, const Query& query, Fields fields,
                     size_t extra_words) {
    walker_.want_extras(extra_words);
    walker_.open(source, MemoryRun::kHeader, query, fields);
    walker_.set_out(route);
}

bool RouteScan::next(Vec<Entry>& out) {
    Step step;
    if (!walker_.next_page(step)) return false;
    walker_.run().read_matches(step, out);
    return true;
}

void MemorySpill::write(uint64_t position, std::span<const Word> words) {
    if (position > contents.size()) throw std::logic_error("write past the end of the spill file");
    contents.resize(std::max<size_t>(contents.size(), position + words.size()));
    std::copy(words.begin(), words.end(), &contents[position]);
}

void MemorySpill::read(uint64_t position, std::span<Word> words) {
    if (position + words.size() > contents.size()) throw std::logic_error("short spill file");
    std::copy_n(&contents[position], words.size(), words.begin());
}

void MemoryRun::build(const std::vector<Entry>& entries, const BuildOptions& options,
                      size_t memory_bytes, size_t builders) {
    pages.clear();
    extras = options.extras;
    const PageId header = allocate();
    if (builders == 1) {
        MemorySpill spill;
        Workspace workspace(spill, memory_bytes, extras.record_words());
        EntryCollector collector(workspace);
        for (const Entry& entry : entries)
            collector.add(entry, with_extras(entry, extras).extras());
        build_run(*this, options, collector.finish(), header);
        return;
    }

    MemorySpill input;
    for (const Entry& entry : entries)
        input.write(input.contents.size(), with_extras(entry, extras).words());
    std::vector<RunPart> parts(builders);
    for (size_t index = builders; index-- > 0;) {
        const HostScope scope;
        MemorySpill spill;
        Workspace workspace(spill, memory_bytes, extras.record_words());
        RunBuilder builder(*this, options, EntrySet::from_file(workspace, input, entries.size()));
        builder.build_part({index, builders}, parts[index]);
        if (index == 0) builder.finish(header, parts);
    }
}

std::vector<Entry> MemoryRun::search(const Query& query, Fields fields, const Box& sure) {
    const HostScope scope;
    reset_reads();
    Query narrowed = query;
    narrowed.sure = sure;
    BoxScan scan;
    scan.start(*this, kHeader, narrowed, fields);
    return collect(scan);
}

std::vector<Entry> MemoryRun::search_on(Route route, const Query& query, Fields fields) {
    const HostScope scope;
    reset_reads();
    RouteScan scan(route, *this, query, fields);
    return collect(scan);
}

void MemoryRun::reset_reads() {
    reads = 0;
    last_read_ = UINT32_MAX;
}

RunCounts MemoryRun::check(DeadMarks marks) {
    struct Visitor final : RunVisitor {
        void visit_page(PageId /*page*/, PageKind /*kind*/) override {}
        void visit_entry(const Entry& /*entry*/, std::span<const Word> /*extras*/) override {}
    } visitor;
    const HostScope scope;
    return check_run(*this, kHeader, marks, visitor, extras);
}

void MemoryRun::mark_dead(const EntryTest& is_dead) {
    for (PageId page = 0; page < pages.size(); page++) {
        if (pages[page].kind == PageKind::kData) mark_dead_in(page, is_dead);
    }
}

void MemoryRun::mark_dead_in(PageId page, const EntryTest& is_dead) {
    const std::vector<Entry> entries = entries_of(page);
    for (size_t i = 0; i < entries.size(); i++) {
        if (is_dead(entries[i])) set_bit(&pages[page].words[kDeadBitmapAt], i);
    }
}

std::vector<Entry> MemoryRun::entries_of(PageId page) {
    const HostScope scope;
    const DataPage data(*this, page);
    Selection all;
    data.select_all(all);
    Vec<Entry> entries;
    data.decode(all, Fields::kRowAndKeys, entries);
    ExtraList none;
    if (data.is_coarse()) KeyLookup().complete(*this, header(), data, entries.span(), none);
    return {entries.begin(), entries.end()};
}

PageId MemoryRun::allocate() {
    pages.emplace_back();
    return static_cast<PageId>(pages.size() - 1);
}

void MemoryRun::write(PageId page, PageKind kind, std::span<const Word> contents) {
    if (contents.empty() || contents.size() > page_words_ || !pages.at(page).words.empty()) {
        throw std::logic_error("page is empty, too large or written twice");
    }
    pages[page] = {kind, {contents.begin(), contents.end()}};
}

std::span<const Word> MemoryRun::read(PageId page, PageKind kind) {
    if (page >= pages.size() || pages[page].kind != kind) report_damage(page, "no such page");
    reads += page != last_read_ ? 1 : 0;
    last_read_ = page;
    return pages[page].words;
}

void MemoryRun::report_damage(PageId /*page*/, const char* problem) {
    throw Damage(problem);
}

std::span<const Word> VanishingSource::read(PageId page, PageKind kind) {
    vanished = reads_left_ == 0;
    if (vanished && throws) report_damage(page, "read failed");
    if (vanished) return {};
    reads_left_--;
    return source_.read(page, kind);
}

void VanishingSource::report_damage(PageId /*page*/, const char* problem) {
    throw Damage(problem);
}

std::vector<Route> all_routes(int depth) {
    std::vector<Route> routes;
    for (int layer = 0; layer < tree_layers_at_depth(depth) + (depth >= 2 ? 1 : 0); layer++) {
        routes.push_back({Layer::numbered(layer, depth), false});
        routes.push_back({Layer::numbered(layer, depth), true});
    }
    return routes;
}

bool rows_agree(const std::vector<Entry>& found, const std::vector<Entry>& matches,
                const Box& sure) {
    auto match = matches.begin();
    for (size_t i = 0; i < found.size(); i++) {
        if (i > 0 && found[i].row() == found[i - 1].row()) return false;
        const bool is_match = match != matches.end() && match->row() == found[i].row();
        if (!found[i].is_unsure() && !(is_match && sure.contains(Box::around(*match))))
            return false;
        if (is_match) match++;
    }
    return match == matches.end();
}

std::vector<Entry> brute_force(const std::vector<Entry>& entries, const Query& query) {
    std::vector<Entry> found;
    for (const Entry& entry : entries) {
        bool matches = true;
        for (int axis = 0; axis < kAxes; axis++) {
            const AxisSet forbidding =
                entry.is_null(axis) ? query.must_have_value : query.must_be_null;
            matches = matches && query.box.lo[axis] <= entry.key[axis] &&
                      entry.key[axis] <= query.box.hi[axis] && (forbidding & axis_bit(axis)) == 0;
        }
        const FullEntry full = with_extras(entry, kFiveExtras);
        for (const Filter& filter : query.filters) {
            const std::optional<Key> key = extra_of(full.record, filter.extra);
            const auto holds_key = [&](KeyRange range) {
                return range.lo <= key && key <= range.hi;
            };
            matches = matches &&
                      (key ? std::ranges::any_of(filter.possible, holds_key) : filter.wants_null);
        }
        if (matches) found.push_back(entry);
    }
    return sorted_by_row(found);
}

}  // namespace range3d::testing
