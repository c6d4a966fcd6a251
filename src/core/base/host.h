// This is what the core asks of the program that links it: the server, a unit test or a fuzzer.
//
// Any of these may leave by a long jump, so no core object has a destructor. The host frees what
// an abandoned or finished operation allocated.
#pragma once

#include <cstddef>
#include <cstdint>

namespace range3d::host {

// Never null, and aligned for any key or double.
void* allocate(size_t bytes);
void* reallocate(void* memory, size_t bytes);
void release(void* memory);

// Long loops call this often enough to answer a cancel promptly.
void check_interrupts();

}  // namespace range3d::host
