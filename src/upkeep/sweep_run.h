// A sweep removes the entries of dead rows from one buffer, or marks them in every copy in one run.
#pragma once

#include "storage/metapage.h"

extern "C" {
#include "access/genam.h"
}

namespace range3d {

// Of entries, not of their copies.
struct SweepCounts {
    uint64 removed = 0;
    uint64 live = 0;  // not counted in a buffer
};

// The caller keeps the run from reuse and other sweeps. If anything is marked, the slot is left
// flagged as uneven.
SweepCounts sweep_run(Relation index, const RunSlot& slot, BufferAccessStrategy strategy,
                      IndexBulkDeleteCallback is_dead, void* callback_state);

}  // namespace range3d
