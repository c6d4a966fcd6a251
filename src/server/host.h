// The server is the core's host, and gives it memory from the current memory context.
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

// Memory for calls that are made for each row. A type's functions free nothing that they allocate.
class RowMemory {
public:
    explicit RowMemory(MemoryContext parent = CurrentMemoryContext)
        : memory_(AllocSetContextCreateInternal(parent, "range3d row", ALLOCSET_SMALL_SIZES)) {}

    // What `work` allocates lasts until the next call.
    template <typename Work>
    auto run(Work work) const {
        MemoryContextReset(memory_);
        MemoryContext caller = MemoryContextSwitchTo(memory_);
        const auto result = work();
        MemoryContextSwitchTo(caller);
        return result;
    }

private:
    MemoryContext memory_;
};

}  // namespace range3d
