// PostGIS declares what its functions cost on two large shapes. On a point they take about a
// hundredth of that. Left so, the calls would start workers for a few thousand rows, and a scan
// that needs none would beat another index that finds far fewer rows.
#pragma once

#include "planner/exact_paths.h"

namespace range3d {

// Lowers the cost of the table's own conditions that these FilteredPaths serve, in all its paths.
void price_calls_on_points(PlannerInfo* root, RelOptInfo* table, const List* filtered_paths);

// A plan's filter tests the cheapest condition first, and a query may rely on the declared order.
// So once the paths are priced, this gives the conditions themselves their declared costs again.
void restore_order_of_calls(PlannerInfo* root, RelOptInfo* table, const List* filtered_paths);

}  // namespace range3d
