// Streams the matches of a query in one run, a data page at a time.
//
// The scan sets out on the route that ranks best, which costs nothing to choose and is nearly
// always right. Only if that route reads pages without yield does it count the pages of others in
// their directories. If it then changes route, it leaves out the few rows already reported.
//
// A query of a shape that the run guarantees sets out in the same way, with the bound for its
// budget. If it spends that, it changes over to the guaranteed structure.
#pragma once

#include "core/run/read_budget.h"
#include "core/run/run_reader.h"

namespace range3d {

class BoxScan {
public:
    // Makes a scan for keys give extras too, which last until the next page.
    void want_extras(size_t record_words) { memory_.extras = ExtraList(record_words); }
    ExtraList& extras() { return memory_.extras; }

    // May be called again at any time, and then reuses its memory. RunReader tells of `sure`.
    void start(PageSource& source, PageId header, const Query& query, Fields fields,
               const Box& sure = Box::everything());

    // Keeps to one route.
    void start_on(Route route, PageSource& source, PageId header, const Query& query,
                  Fields fields);

    // For every live entry, with its keys.
    void start_on_main_layer(PageSource& source, PageId header);
    void start_on_compact_layer(PageSource& source, PageId header);

    // Reads no others than these pages of the compact layer.
    void start_on_pages(std::span<const Link> pages, PageSource& source, PageId header,
                        const Query& query, Fields fields, const Box& sure);

    // Appends the matches of one more page, which may be none. False when no page is left.
    bool next(Vec<Entry>& out);
    PageId last_page() const { return last_page_; }

    // For callers that read the pages themselves. False when no page is left.
    bool next_page(Step& step);
    void read_page(const Step& step, Vec<Entry>& out) const {
        run_.read_matches(step, fields_, out);
    }

private:
    void set_out(Route route);
    bool is_unrewarding() const;
    uint64_t lookups_on(Route route) const;
    void reconsider_route();
    void list_pages_within_bound();
    void keep_to_bound();
    void change_route();
    template <typename MayGoOn, typename Visit>
    void walk_directories(Route route, uint64_t& directory_pages, MayGoOn may_go_on, Visit visit);
    uint64_t count_pages(Route route, uint64_t limit, uint64_t& all_directory_pages);

    RunReader run_;
    ReaderMemory memory_;
    Fields fields_ = Fields::kRow;
    Route route_;
    Vec<Step> steps_;  // a stack
    Vec<Step> probe_;

    RankedRoute ranked_[kMaxLayers] = {};
    size_t ranked_count_ = 0;
    double entries_per_page_ = 1;
    double lookups_ = 0;  // that a coarse layer is expected to need
    uint64_t pages_read_ = 0;
    uint64_t hinted_ = 0;
    PageId last_page_ = 0;

    ReadBudget budget_;
    uint64_t directory_pages_ = 0;  // of those read, by a query on a budget

    enum class Phase : uint8_t { kOnTrial, kOnBudget, kKept, kChanged };
    Phase phase_ = Phase::kKept;
    Vec<RowId> reported_on_trial_;
};

}  // namespace range3d
