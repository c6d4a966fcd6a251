#include "server/host.h"

#include "server/compat.h"

namespace range3d {

void (*extra_interrupt_check)() = nullptr;

void* host::allocate(size_t bytes) {
    return MemoryContextAllocHuge(CurrentMemoryContext, bytes);
}

void* host::reallocate(void* memory, size_t bytes) {
    return repalloc_huge(memory, bytes);
}

void host::release(void* memory) {
    pfree(memory);
}

void host::check_interrupts() {
    // Outside VACUUM this only checks for interrupts.
    vacuum_pause();
    if (extra_interrupt_check != nullptr) extra_interrupt_check();
}

}  // namespace range3d
