// A subtransaction catches the errors of work that its caller can do without.
#pragma once

#include "server/pg.h"

namespace range3d {

bool try_in_subtransaction(void (*work)(void*), void* argument, const char* consequence);

// False if the work raised an error, which is then logged as a warning with `consequence` as its
// hint. A cancel is passed on. Not for parallel mode.
template <typename Work>
bool try_in_subtransaction(Work work, const char* consequence) {
    return try_in_subtransaction([](void* argument) { (*static_cast<Work*>(argument))(); }, &work,
                                 consequence);
}

}  // namespace range3d
