// A backend sleeps between attempts at something that another process holds up.
#pragma once

#include "server/pg.h"

extern "C" {
#include "miscadmin.h"
#include "storage/latch.h"
#include "utils/wait_event.h"
}

namespace range3d {

// Can be cancelled.
inline void pause_before_retry() {
    constexpr long kMilliseconds = 10;
    WaitLatch(MyLatch, WL_LATCH_SET | WL_TIMEOUT | WL_EXIT_ON_PM_DEATH, kMilliseconds,
              PG_WAIT_EXTENSION);
    ResetLatch(MyLatch);
    CHECK_FOR_INTERRUPTS();
}

}  // namespace range3d
