#include "search/parallel_tiles.h"

#include "core/layers/route.h"

namespace range3d {
namespace {

// Pages on a cell's faces are read again for its neighbours, so cells should not be small.
constexpr double kMatchesPerCell = 32768;
constexpr double kLeastCells = 8;

}  // namespace

Grid Grid::over(PinnedRuns& runs, const Conditions& conditions) {
    Grid grid;
    if (runs.runs().empty() || runs.runs().back().slot().is_buffer() || conditions.parts().empty())
        return grid;
    RunPages& largest = runs.runs().back();
    const RunHeaderPage run(largest, largest.slot().first_block);
    if (run.layers().empty()) return grid;

    const Box& box = conditions.parts()[0].hull().box;
    Vec<Key> inner[kAxes];
    for (int axis = 0; axis < kAxes; axis++) {
        const std::span<const Key> keys = run.quantiles(axis).keys();
        for (const Key key : keys) {
            const Key floor =
                inner[axis].empty() ? std::max(box.lo[axis], keys[0]) : inner[axis].back();
            if (floor < key && key < std::min(box.hi[axis], keys.back()))
                inner[axis].push_back(key);
        }
    }
    const double wanted =
        std::max(kLeastCells, estimate_matches(run, shares_of(run, box)) / kMatchesPerCell);
    runs.hold().release();

    for (size_t turn = 0; turn < kAxes * kMaxCuts && static_cast<double>(grid.cells()) < wanted;
         turn++) {
        const size_t axis = turn % kAxes;
        grid.cuts[axis] = std::min(grid.cuts[axis] + 1, inner[axis].size());
    }
    for (int axis = 0; axis < kAxes; axis++) {
        for (size_t i = 0; i < grid.cuts[axis]; i++)
            grid.starts[axis][i] =
                inner[axis][(i + 1) * (inner[axis].size() + 1) / (grid.cuts[axis] + 1) - 1];
        inner[axis].release();
    }
    return grid;
}

Box Grid::cell(size_t number) const {
    Box box = Box::everything();
    for (int axis = 0; axis < kAxes; axis++) {
        const size_t place = number % (cuts[axis] + 1);
        number /= cuts[axis] + 1;
        if (place > 0) box.lo[axis] = starts[axis][place - 1];
        if (place < cuts[axis]) box.hi[axis] = starts[axis][place] - 1;
    }
    return box;
}

std::optional<Box> SharedCells::take(const Grid& proposal) {
    SpinLockAcquire(&mutex_);
    const size_t number = taken_++;
    if (number == 0) grid_ = proposal;
    SpinLockRelease(&mutex_);
    if (number >= grid_.cells()) return std::nullopt;
    return grid_.cell(number);
}

}  // namespace range3d
