// This checks all that a scan takes on trust about a run's guaranteed structure.
#pragma once

#include "core/tree/audit.h"

namespace range3d {

// Returns the entries that the structure answers with.
EntryDigest check_guaranteed_structure(Audit& audit, PageId header);

}  // namespace range3d
