// What an index path needs before it is costed. The cost estimate is the access method's one look
// at it.
#pragma once

#include "classes/columns.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace range3d {

void adapt_path(PlannerInfo* root, IndexPath* path, Relation index, const Columns& columns);

}  // namespace range3d
