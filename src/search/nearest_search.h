// A nearest search gives the matches in all buffers and runs, one at a time, in the order of the
// scan's ORDER BY keys. It ends early if a run is lost.
//
// A best-first search streams them, first within a cube that holds the nearest few, where the
// vector filter spares it most distances, and then beyond. Where that cannot work, because it
// outgrows work_mem or a second distance breaks ties, what is left goes through PostgreSQL's
// external sort.
#pragma once

#include "core/run/nearest_scan.h"
#include "search/row_source.h"

extern "C" {
#include "executor/tuptable.h"
#include "utils/tuplesort.h"
}

namespace range3d {

class NearestSearch final : public RowSource {
public:
    NearestSearch(Search& search, size_t extra_words) : RowSource(search) {
        scan_.want_extras(extra_words);
    }

    void start() override;
    bool next(Rows& out) override;
    void stop() override;

private:
    std::optional<Key> guess_horizon(RunPages& largest);
    std::optional<Key> horizon_for(const Part& part) const;
    void search();
    void add_buffer(RunPages& buffer, std::span<const Query> queries);
    size_t stored_columns() { return words_of<Entry>() + scan_.extras().record_words(); }
    void next_stage();
    bool is_in_stage(Key distance) const;
    void drain_into_sort();
    void sort_the_rest();
    void prepare_sort_slots();
    bool next_sorted();

    NearestScan scan_;
    Neighbour found_ = {};

    // A stage gives the matches beyond the one distance and up to the other.
    std::optional<Key> passed_;
    std::optional<Key> horizon_;
    bool must_sort_ = false;
    Tuplesortstate* sort_ = nullptr;
    TupleTableSlot* sort_input_ = nullptr;
    TupleTableSlot* sort_output_ = nullptr;
};

}  // namespace range3d
