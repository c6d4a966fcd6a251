// The counts for a table's paths also tell how many rows the table gives, and where those lie.
#pragma once

#include "paths/index_count.h"

namespace range3d {

// None if no condition of the table has been counted.
std::optional<double> counted_rows(PlannerInfo* root, const TableCounts& counts);

// A scan that filters by a box, and hopes to stop early, takes its matches to be spread evenly.
// This is the share of it that comes before the first. A generic plan's box may even be empty.
double share_before_matches(PlannerInfo* root, Path* path, const TableCounts& counts);

}  // namespace range3d
