// The server as the core's host: memory comes from the current memory context.
#pragma once

#include "core/base/host.h"
#include "server/pg.h"

extern "C" {
#include "utils/memutils.h"
}

namespace range3d {

// Also called by each host::check_interrupts(), if set. For a process that does only one job.
extern void (*extra_interrupt_check)();

// Runs `work` in a memory context of its own. After an error the parent context frees it.
template <typename Work>
void with_scratch_memory(Work work) {
    MemoryContext scratch =
        AllocSetContextCreateInternal(CurrentMemoryContext, "range3d work", ALLOCSET_DEFAULT_SIZES);
    MemoryContext caller = MemoryContextSwitchTo(scratch);
    work();
    MemoryContextSwitchTo(caller);
    MemoryContextDelete(scratch);
}

}  // namespace range3d
