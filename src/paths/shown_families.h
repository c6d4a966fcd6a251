// The planner is shown another operator family for some columns than the executor uses, so that it
// offers the index more conditions. The rewrite step then fits those to the real family.
//
// PostGIS derives an index condition from a function only for a family of GiST, SP-GiST or BRIN. So
// it is shown a GiST family that lists the same operators. If PostGIS ever judges otherwise, a
// query loses the index but stays right.
//
// No family of ours can list the equality of every extension's types. So a hashed filter column
// shows its type's hash family.
#pragma once

#include "paths/index_paths.h"

namespace range3d {

Oid family_to_show(const IndexOptInfo* index, int column);

// InvalidOid before version 1.1 of the extension.
Oid equality_for_all_types(Oid family);

}  // namespace range3d
