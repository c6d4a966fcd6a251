// Costs a scan by the pages that its route through each run is expected to read.
#pragma once

#include "server/pg.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace range3d {

// The access method's amcostestimate.
void estimate_cost(PlannerInfo* root, IndexPath* path, double loop_count, Cost* startup_cost,
                   Cost* total_cost, Selectivity* selectivity, double* correlation, double* pages);

}  // namespace range3d
