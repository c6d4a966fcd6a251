// PostgreSQL allows an index-only scan only if the index can return every column that the query
// names. This finds where one is named in nothing but conditions that the index applies itself.
#pragma once

#include "paths/index_paths.h"

namespace range3d {

// Whether a scan with these clauses could be index-only, although it gives NULL for this column of
// the index.
bool needs_only_index(PlannerInfo* root, const IndexOptInfo* index, List* clauses, int column);

}  // namespace range3d
