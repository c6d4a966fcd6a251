// Costs a scan by what the index counts for it, or else by the pages that its route through each
// run is expected to read.
#pragma once

#include "server/pg.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace range3d {

// The access method's amcostestimate.
void estimate_cost(PlannerInfo* root, IndexPath* path, double loop_count, Cost* startup_cost,
                   Cost* total_cost, Selectivity* selectivity, double* correlation, double* pages);

inline bool is_range3d(const IndexOptInfo* index) {
    // PostgreSQL's versions declare this pointer with different types.
    return reinterpret_cast<void*>(index->amcostestimate) == reinterpret_cast<void*>(estimate_cost);
}

}  // namespace range3d
