// These give a table the paths of its exact scans, as PostgreSQL would have if it had known of
// them.
#pragma once

#include "paths/cost.h"

namespace range3d {

// A path that leaves a call to the plan's filter.
struct FilteredPath {
    PlannedScan scan;
    const List* proposed_clauses;
    double loop_count;
};

// Takes a table's FilteredPaths. Returns what the next function needs.
List* add_exact_paths(PlannerInfo* root, const List* filtered_paths);

// A bitmap plan filters by every condition of the table that is not one of the index's, word for
// word. So where an exact bitmap path has survived, its regions replace the calls for all paths.
// They give the same answers. This comes last, as nothing else knows such a condition.
void exchange_conditions_for_bitmaps(const RelOptInfo* table, const List* exact_paths);

}  // namespace range3d
