#include "server/test_point.h"

#ifdef RANGE3D_TEST_POINTS

#include <unistd.h>

#include <climits>
#include <csignal>

#include "server/host.h"

extern "C" {
#include "access/xlog.h"
#include "miscadmin.h"
#include "storage/latch.h"
#include "utils/guc.h"
#include "utils/wait_event.h"
}

namespace range3d {
namespace {

char* point_names = nullptr;
char* point_action = nullptr;
int visits_to_skip = 0;
int visits = 0;

// Lasts while the data directory has a file named after the point, and is interrupted as long work
// would be.
void pause_for_test(const char* name) {
    constexpr long kPollMilliseconds = 10;
    while (access(name, F_OK) == 0) {
        WaitLatch(MyLatch, WL_LATCH_SET | WL_TIMEOUT | WL_EXIT_ON_PM_DEATH, kPollMilliseconds,
                  WAIT_EVENT_PG_SLEEP);
        ResetLatch(MyLatch);
        host::check_interrupts();
    }
}

// Bounds the delay of a cancel in work done, which unlike time is the same on every machine.
void cancel(const char* name) {
    constexpr int kToleratedVisits = 32;
    if (visits - visits_to_skip > kToleratedVisits && QueryCancelHoldoffCount == 0) {
        elog(ERROR, "cancel was ignored at test point \"%s\"", name);
    }
    kill(MyProcPid, SIGINT);
}

// Recovery then ends exactly here.
void crash() {
    XLogFlush(XactLastRecEnd);
    kill(MyProcPid, SIGKILL);
}

}  // namespace

void define_test_point_settings() {
    DefineCustomStringVariable(
        "range3d.test_point", "The test points at which to act.", nullptr, &point_names, "",
        PGC_SUSET, GUC_NOT_IN_SAMPLE, nullptr, [](const char*, void*) { visits = 0; }, nullptr);
    DefineCustomStringVariable("range3d.test_action", "One of pause, error, cancel and crash.",
                               nullptr, &point_action, "pause", PGC_SUSET, GUC_NOT_IN_SAMPLE,
                               nullptr, nullptr, nullptr);
    DefineCustomIntVariable("range3d.test_skip", "Visits to the test point before acting.", nullptr,
                            &visits_to_skip, 0, 0, INT_MAX, PGC_SUSET, GUC_NOT_IN_SAMPLE, nullptr,
                            nullptr, nullptr);
}

bool is_test_point_set(const char* name) {
    return strstr(point_names, name) != nullptr;
}

void reach_test_point(const char* name) {
    if (!is_test_point_set(name) || visits++ < visits_to_skip) return;
    if (InterruptHoldoffCount > 0) elog(ERROR, "lock is held at test point \"%s\"", name);
    if (strcmp(point_action, "pause") == 0) {
        pause_for_test(name);
    } else if (strcmp(point_action, "cancel") == 0) {
        cancel(name);
    } else if (strcmp(point_action, "crash") == 0) {
        crash();
    } else {
        elog(ERROR, "error at test point \"%s\"", name);
    }
}

}  // namespace range3d

#endif
