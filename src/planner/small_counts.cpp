#include "planner/small_counts.h"

#include <algorithm>
#include <utility>

extern "C" {
#include "jit/jit.h"
}

namespace range3d {
namespace {

// At a few microseconds each, so many take about as long as the start of a worker.
constexpr double kFewRows = 20000;

// Enough for several of PostGIS's costliest functions.
constexpr Cost kMaxCostPerRow = 100;

// Summed over the tables of the statement being planned.
struct Raise {
    double old_rows = 0;
    double rows = 0;
};
Raise raised;

}  // namespace

void note_raised_rows(RelOptInfo* table, double old_rows) {
    if (table->rows <= old_rows || table->rows >= kFewRows) return;
    raised.old_rows += old_rows;
    raised.rows += table->rows;

    // A partial path keeps only that share of what it gains, in the scan and in all that follows.
    const double share = old_rows / table->rows;
    Cost serial = HUGE_VAL;
    for (const Path* path : items_of<Path>(table->pathlist)) {
        if (path->param_info == nullptr) serial = std::min(serial, path->total_cost);
    }
    for (Path* path : items_of<Path>(table->partial_pathlist)) {
        path->rows = table->rows - share * (table->rows - path->rows);
        if (path->total_cost < serial)
            path->total_cost = serial - share * (serial - path->total_cost);
    }
}

PlannedStmt* plan_with_modest_jit(PlannedStmt* (*plan)(void*), void* argument) {
    // The planner may call a function that plans statements of its own.
    const Raise outer = std::exchange(raised, {});
    PlannedStmt* planned = plan(argument);
    if (raised.rows > 0 && raised.rows < kFewRows) {
        const Cost cost = planned->planTree->total_cost;
        const Cost old_cost = std::max(cost * raised.old_rows / raised.rows,
                                       cost - kMaxCostPerRow * (raised.rows - raised.old_rows));
        if (old_cost <= jit_optimize_above_cost) planned->jitFlags &= ~PGJIT_OPT3;
        if (old_cost <= jit_inline_above_cost) planned->jitFlags &= ~PGJIT_INLINE;
        if (old_cost <= jit_above_cost) planned->jitFlags = PGJIT_NONE;
    }
    raised = outer;
    return planned;
}

}  // namespace range3d
