// A count can show a table to give many more rows than PostgreSQL thought, and still few. Functions
// such as PostGIS's declare some fifty times their true cost. Times the true rows, that would start
// workers or the JIT for a query of a few milliseconds. So for those two decisions, such a table
// counts with the rows of the old estimate.
#pragma once

#include "paths/index_paths.h"

extern "C" {
#include "optimizer/planner.h"
}

namespace range3d {

// Call it once the table and its paths have their new rows.
void note_raised_rows(RelOptInfo* table, double old_rows);

// Runs the planner, and takes back a JIT that only such rows have called for.
PlannedStmt* plan_with_modest_jit(PlannedStmt* (*plan)(void*), void* argument);

template <typename Plan>
PlannedStmt* plan_with_modest_jit(Plan plan) {
    return plan_with_modest_jit([](void* argument) { return (*static_cast<Plan*>(argument))(); },
                                &plan);
}

}  // namespace range3d
