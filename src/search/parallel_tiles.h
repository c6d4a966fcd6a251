// This source gives a process its share of a parallel scan. The query is cut into a grid of tiles,
// and each process takes the next that is left. A tile is a search of its own, so processes need
// not agree on the runs, which merges change.
#pragma once

#include "search/row_source.h"

extern "C" {
#include "storage/spin.h"
}

namespace range3d {

// Without cuts, its one tile is everything.
struct Grid {
    static constexpr size_t kMaxCuts = 7;

    // For the matches that the largest run suggests.
    static Grid over(PinnedRuns& runs, const Conditions& conditions);

    size_t tiles() const { return (cuts[kX] + 1) * (cuts[kY] + 1) * (cuts[kZ] + 1); }
    Box tile(size_t number) const;

    size_t cuts[kAxes] = {};
    Key starts[kAxes][kMaxCuts] = {};  // of each tile after the first, ascending
};

// Lives in shared memory. The leader may have release 1.1 loaded, so the layout must stay.
class SharedTiles {
public:
    SharedTiles() { SpinLockInit(&mutex_); }

    // The first grid that is proposed serves all.
    std::optional<Box> take(const Grid& proposal);

private:
    slock_t mutex_;
    size_t taken_ = 0;
    Grid grid_;
};

class ParallelTiles final : public RowSource {
public:
    using RowSource::RowSource;

    void start() override;
    bool next(Rows& out) override;

private:
    Grid proposal_;
    bool has_tile_ = false;
};

}  // namespace range3d
