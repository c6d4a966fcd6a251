// Lets PostGIS's functions, such as ST_Intersects, use a range3d index.
//
// PostGIS derives an index condition from a function only for an operator family of GiST, SP-GiST
// or BRIN. So the planner is shown a GiST family that lists the same operators as the real one; the
// executor knows only the real one. If PostGIS ever judges otherwise, a query loses the index but
// stays right.
#pragma once

#include "classes/columns.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace range3d {

// The stand-in has the real family's name behind "range3d_", and its schema. InvalidOid if none.
Oid stand_in_family(Oid family);

// Improves on the condition that PostGIS derives. It becomes &&& for a 3D function, and is widened
// where it would lose rows that the function accepts.
void refine_derived_conditions(PlannerInfo* root, IndexPath* path, Relation index,
                               const Columns& columns);

}  // namespace range3d
