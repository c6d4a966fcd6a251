// Bulk delete: marks the entries of dead rows in every copy.
//
// Each pass has a cycle number, and goes on until every listed run has been swept in that cycle.
// A run is swept under its lock, so a merge either sees all of its marks or passes the debt on to
// its output.
#pragma once

#include "storage/page.h"

extern "C" {
#include "access/genam.h"
}

namespace range3d {

// Asks the callback about every live entry at least once, and returns how many it removed.
uint64 sweep_index(Relation index, BufferAccessStrategy strategy, IndexBulkDeleteCallback is_dead,
                   void* callback_state);

}  // namespace range3d
