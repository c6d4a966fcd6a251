// Lets a filter column of any hashable type take that type's own equality.
//
// No family of ours can list the operators of every extension. So the planner is shown the type's
// hash family, and an operator that ours lacks is then replaced by one for all types.
#pragma once

#include "classes/columns.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace range3d {

void show_hash_families(IndexOptInfo* info);

// Gives the path conditions that the executor finds in the index's own families.
void use_own_operators(IndexPath* path, Relation index);

}  // namespace range3d
