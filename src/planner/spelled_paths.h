// This gives a table the paths for its spellings. Each is exchanged for what an index can take,
// while PostgreSQL makes the paths of range3d's indexes again. A condition as it was written still
// filters the rows.
#pragma once

#include <optional>

#include "paths/index_paths.h"

namespace range3d {

// Returns a new estimate of its rows, if one of its own conditions is a spelling that has a good
// one. `constants` is as for RegionValue::expression_for().
std::optional<double> add_spelled_paths(PlannerInfo* root, RelOptInfo* table, List*& constants);

}  // namespace range3d
