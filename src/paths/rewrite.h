// The first step of planning a scan rewrites the path that PostgreSQL proposes into one that the
// index and the executor can carry out.
#pragma once

#include "classes/columns.h"
#include "paths/index_paths.h"

namespace range3d {

// The copy shares what it does not change. Rewriting it again changes nothing. `constants` is as
// for RegionValue::expression_for().
IndexPath rewrite_path(PlannerInfo* root, IndexPath path, Relation index, const Columns& columns,
                       List*& constants);

}  // namespace range3d
