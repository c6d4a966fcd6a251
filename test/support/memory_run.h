// A run in memory, with pages of any size and a count of the reads.
#pragma once

#include <functional>
#include <set>
#include <stdexcept>
#include <vector>

#include "core/run/box_scan.h"
#include "core/run/run_builder.h"
#include "core/run/run_check.h"

namespace range3d::testing {

// What PostgreSQL's default block size leaves for the core.
constexpr size_t kRealPageWords = 1020;

struct Damage : std::runtime_error {
    using std::runtime_error::runtime_error;
};

class MemorySpill final : public SpillFile {
public:
    void write(uint64_t position, std::span<const Word> words) override;
    void read(uint64_t position, std::span<Word> words) override;

    std::vector<Word> contents;
};

class MemoryRun final : public PageSink, public PageSource {
public:
    static constexpr PageId kHeader = 0;

    struct Page {
        PageKind kind;
        std::vector<Word> words;
    };

    explicit MemoryRun(size_t page_words) : page_words_(page_words) {}

    // With several builders, each builds its share in turn from one input file. Entries get the
    // extras of with_extras().
    void build(const std::vector<Entry>& entries, const BuildOptions& options,
               size_t memory_bytes = size_t{1} << 30, size_t builders = 1);

    // Sorted by row. Needs a HostScope, as does all that calls the core.
    // Without keys there are unsure entries, which may not match.
    std::vector<Entry> search(const Query& query, Fields fields = Fields::kRowAndKeys,
                              const Box& sure = Box::everything());
    std::vector<Entry> search_on(Route route, const Query& query,
                                 Fields fields = Fields::kRowAndKeys);

    RunCounts check(DeadMarks marks = DeadMarks::kSettled);

    // Marks entries in every data page, as a bulk delete does, or in one.
    using EntryTest = std::function<bool(const Entry&)>;
    void mark_dead(const EntryTest& is_dead);
    void mark_dead_in(PageId page, const EntryTest& is_dead);

    // In the page's order, dead ones included.
    std::vector<Entry> entries_of(PageId page);

    RunHeader& header() { return *reinterpret_cast<RunHeader*>(pages[kHeader].words.data()); }

    size_t page_words() const override { return page_words_; }
    PageId allocate() override;
    void write(PageId page, PageKind kind, std::span<const Word> contents) override;
    std::span<const Word> read(PageId page, PageKind kind) override;
    bool has_pages(uint64_t count) override { return count <= pages.size(); }
    bool are_possible_rows(std::span<const Entry> /*entries*/) override {
        return rows_are_possible;
    }
    void prefetch(PageId /*page*/) override {}
    [[noreturn]] void report_damage(PageId page, const char* problem) override;

    std::vector<Page> pages;
    ExtraLayout extras;
    bool rows_are_possible = true;

    // By the last search. As in the server, reading the page at hand again is free.
    size_t reads = 0;

private:
    void reset_reads();

    size_t page_words_;
    PageId last_read_ = UINT32_MAX;
};

// Like a BoxScan, but keeps to one route.
class RouteScan {
public:
    RouteScan(Route route, PageSource& source, const Query& query, Fields fields,
              size_t extra_words = 0);

    bool next(Vec<Entry>& out);
    ExtraList& extras() { return walker_.extras(); }

private:
    Walker walker_;
};

// Passes on a number of reads, and then acts as if the run had been taken away.
class VanishingSource final : public PageSource {
public:
    VanishingSource(PageSource& source, size_t reads) : source_(source), reads_left_(reads) {}

    std::span<const Word> read(PageId page, PageKind kind) override;
    bool has_pages(uint64_t count) override { return source_.has_pages(count); }
    void prefetch(PageId /*page*/) override {}
    [[noreturn]] void report_damage(PageId page, const char* problem) override;

    bool throws = false;  // Damage, instead of giving empty pages
    bool vanished = false;

private:
    PageSource& source_;
    size_t reads_left_;
};

// What a check has visited.
struct Recorder final : RunVisitor {
    void visit_page(PageId page, PageKind /*kind*/) override { pages.insert(page); }
    void visit_entry(const Entry& entry, std::span<const Word> /*extras*/) override {
        entries.push_back(entry);
    }

    std::set<PageId> pages;
    std::vector<Entry> entries;
};

// One for each layer of a run of this depth, and the paper's way from each.
std::vector<Route> all_routes(int depth);

std::vector<Entry> sorted_by_row(std::vector<Entry> entries);

// Whether every match was found once, and each other entry, or one outside `sure`, is unsure.
bool rows_agree(const std::vector<Entry>& found, const std::vector<Entry>& matches,
                const Box& sure = Box::everything());

// The oracle. Sorted by row.
std::vector<Entry> brute_force(const std::vector<Entry>& entries, const Query& query);

}  // namespace range3d::testing
