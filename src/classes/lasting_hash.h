// An index has no dependency on a type's hash, so it may store only one that lasts.
#pragma once

#include "server/pg.h"

namespace range3d {

// True if equal values have one hash, and will keep it for as long as the type exists. The type is
// no domain.
bool has_lasting_hash(Oid type, Oid collation);

}  // namespace range3d
