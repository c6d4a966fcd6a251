// Costs a scan by what the index counts for it, or else by the pages that its route through each
// run is expected to read.
#pragma once

#include "server/compat.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace range3d {

struct ScanCost {
    Cost startup;
    Cost total;
    Selectivity selectivity;
    double correlation;
    double pages;
    double odd_rows;
};

// Adapts the path to what the index can do.
ScanCost cost_of_scan(PlannerInfo* root, IndexPath* path, double loop_count);

// The access method's amcostestimate.
void estimate_cost(PlannerInfo* root, IndexPath* path, double loop_count, Cost* startup_cost,
                   Cost* total_cost, Selectivity* selectivity, double* correlation, double* pages);

inline bool is_range3d(const IndexOptInfo* index) {
    return cost_estimator_of(index) == estimate_cost;
}

}  // namespace range3d
