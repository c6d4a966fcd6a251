// Before 17, PostgreSQL keeps a condition with ANY on a later column from an ordered scan, because
// it would upset a B-tree's order. It does not upset that of distances.
#pragma once

#include "server/pg.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace range3d {

// Gives such conditions back to a nearest search.
void restore_list_conditions(PlannerInfo* root, IndexPath* path);

}  // namespace range3d
