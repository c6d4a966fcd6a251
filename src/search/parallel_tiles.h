// How the processes of a parallel scan divide their work: the query is cut into a grid of cells,
// and each takes the next cell that is left.
//
// A cell is a search of its own. So processes need not agree on the runs, which merges change.
#pragma once

#include "search/conditions.h"
#include "storage/run_pages.h"

extern "C" {
#include "storage/spin.h"
}

namespace range3d {

// Without cuts, its one cell is everything.
struct Grid {
    static constexpr size_t kMaxCuts = 7;

    // For the matches that the largest run suggests.
    static Grid over(PinnedRuns& runs, const Conditions& conditions);

    size_t cells() const { return (cuts[kX] + 1) * (cuts[kY] + 1) * (cuts[kZ] + 1); }
    Box cell(size_t number) const;

    size_t cuts[kAxes] = {};
    Key starts[kAxes][kMaxCuts] = {};  // of each cell after the first, ascending
};

// Lives in shared memory.
class SharedCells {
public:
    SharedCells() { SpinLockInit(&mutex_); }

    // The first grid that is proposed serves all.
    std::optional<Box> take(const Grid& proposal);

private:
    slock_t mutex_;
    size_t taken_ = 0;
    Grid grid_;
};

}  // namespace range3d
