#include "search/parallel_tiles.h"

#include "core/layers/route.h"
#include "server/compat.h"

namespace range3d {
namespace {

// Pages on a tile's faces are read again for its neighbours, so tiles should not be small.
constexpr double kMatchesPerTile = 32768;
constexpr double kLeastTiles = 8;

}  // namespace

Grid Grid::over(PinnedRuns& runs, const Conditions& conditions) {
    Grid grid;
    if (runs.runs().empty() || runs.runs().back().slot().is_buffer() || conditions.parts().empty())
        return grid;
    RunPages& largest = runs.runs().back();
    const RunHeaderPage run(largest, largest.slot().first_block);
    if (run.layers().empty()) return grid;

    const Box& box = conditions.parts()[0].query.box;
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
        std::max(kLeastTiles, estimate_matches(run, shares_of(run, box)) / kMatchesPerTile);
    runs.hold().release();

    for (size_t turn = 0; turn < kAxes * kMaxCuts && static_cast<double>(grid.tiles()) < wanted;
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

Box Grid::tile(size_t number) const {
    Box box = Box::everything();
    for (int axis = 0; axis < kAxes; axis++) {
        const size_t place = number % (cuts[axis] + 1);
        number /= cuts[axis] + 1;
        if (place > 0) box.lo[axis] = starts[axis][place - 1];
        if (place < cuts[axis]) box.hi[axis] = starts[axis][place] - 1;
    }
    return box;
}

std::optional<Box> SharedTiles::take(const Grid& proposal) {
    SpinLockAcquire(&mutex_);
    const size_t number = taken_++;
    if (number == 0) grid_ = proposal;
    SpinLockRelease(&mutex_);
    if (number >= grid_.tiles()) return std::nullopt;
    return grid_.tile(number);
}

void ParallelTiles::start() {
    has_tile_ = false;
    // No process could keep a nearest search's order across tiles, so one does it all.
    if (!search_.orders.empty()) return;
    below_->start();
    proposal_ = Grid::over(search_.runs, *search_.conditions);
    below_->stop();
}

bool ParallelTiles::next(Rows& out) {
    while (!has_tile_ || !below_->next(out)) {
        const std::optional<Box> tile =
            static_cast<SharedTiles*>(parallel_state_of(search_.scan))->take(proposal_);
        if (!tile) return false;
        search_.tile = *tile;
        has_tile_ = true;
        below_->start();
    }
    return true;
}

}  // namespace range3d
