// The matches of a scan's conditions in all buffers and runs, in the order of its ORDER BY keys.
//
// A best-first search streams them, first within a cube that holds the nearest few, where the
// vector filter spares it most distances, and then beyond. Where that cannot work, because it
// outgrows work_mem or a second distance breaks ties, what is left goes through PostgreSQL's
// external sort.
#pragma once

#include "core/run/nearest_scan.h"
#include "search/ordering.h"
#include "storage/run_pages.h"

extern "C" {
#include "executor/tuptable.h"
#include "utils/tuplesort.h"
}

namespace range3d {

class NearestSearch {
public:
    void want_extras(size_t record_words) { scan_.want_extras(record_words); }
    const ExtraList& extras() { return scan_.extras(); }

    // The arguments must outlive the search.
    void start(PinnedRuns& runs, const Conditions& conditions, std::span<const Ordering> orders);

    // Replaces `out` by the next match, and leaves no page locked. False when none is left, or a
    // run is lost.
    bool next(Vec<Entry>& out);
    Place place() const { return place_; }

    // Closes any temporary file.
    void stop();

private:
    std::optional<Key> horizon_for(const Part& part) const;
    void search();
    void add_buffer(RunPages& buffer, std::span<const Query> queries);
    size_t stored_columns() { return words_of<Entry>() + extras().record_words(); }
    void keep_matches(Vec<Entry>& entries) const;
    void leave_cube();
    bool is_in_stage(Key distance) const;
    void drain_into_sort(Vec<Entry>& batch);
    void sort_the_rest(Vec<Entry>& batch);
    void prepare_sort_slots();
    bool next_sorted(Vec<Entry>& out);

    PinnedRuns* runs_ = nullptr;
    const Conditions* conditions_ = nullptr;
    std::span<const Ordering> orders_;
    NearestScan scan_;
    Place place_;
    std::optional<Key> horizon_;  // the distance that the cube is sure to hold
    bool is_in_cube_ = false;
    bool must_sort_ = false;
    Tuplesortstate* sort_ = nullptr;
    TupleTableSlot* sort_input_ = nullptr;
    TupleTableSlot* sort_output_ = nullptr;
};

}  // namespace range3d
