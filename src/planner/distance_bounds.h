// Lets an index answer "p <-> c < r", which no operator class can describe.
#pragma once

#include "server/pg.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace range3d {

// Adds the paths that the table would have if each such condition were written with its type's
// function for "within a distance". The condition itself still filters the rows.
void add_paths_for_distance_bounds(PlannerInfo* root, RelOptInfo* table);

}  // namespace range3d
