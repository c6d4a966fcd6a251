// An exact scan is one whose regions stand in for their calls, so that the plan makes a call only
// for a row that is in doubt. It is derived from a path that has those calls in its filter.
//
// That path cannot become it, as PostgreSQL has collected and priced the filter before it lets the
// access method see the path.
#pragma once

#include "paths/cost.h"

namespace range3d {

struct ExactScan {
    IndexOptInfo* index;
    List* clauses;
    List* region_clauses;  // those among them that stand in for a call
    bool is_index_only;
};

// None if the path has no region that could be sure of a row, or is only an arm of an OR.
std::optional<ExactScan> exact_scan_for(PlannerInfo* root, const PlannedScan& filtered);

}  // namespace range3d
