// A bulk delete marks the entries of dead rows in every copy.
//
// Each pass has a cycle number, and goes on until every listed run has been swept in that cycle.
// It waits for no merge. One that ends within the cycle passes its inputs' debt on to its output,
// and one that outlasts the cycle copies the new marks itself (see merge_inputs.h).
#pragma once

#include "storage/page.h"

extern "C" {
#include "access/genam.h"
}

namespace range3d {

// Asks the callback about every live entry at least once, and returns how many it removed.
uint64 sweep_index(const IndexVacuumInfo& info, IndexBulkDeleteCallback is_dead,
                   void* callback_state);

}  // namespace range3d
