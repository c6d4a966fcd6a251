#include "storage/test_point.h"

#ifdef RANGE3D_TEST_POINTS

#include <csignal>

#include "pg.h"

extern "C" {
#include "access/xlog.h"
#include "miscadmin.h"
#include "storage/lock.h"
#include "utils/guc.h"
}

namespace range3d {
namespace {

char* point_name = nullptr;
char* point_action = nullptr;
int visits_to_skip = 0;
int visits = 0;

// Waits for as long as the test holds pg_advisory_lock(1).
void pause_for_test() {
    LOCKTAG tag;
    SET_LOCKTAG_ADVISORY(tag, MyDatabaseId, 0, 1, 1);
    LockAcquire(&tag, ShareLock, false, false);
    LockRelease(&tag, ShareLock, false);
}

// Recovery then ends exactly here.
void crash() {
    XLogFlush(XactLastRecEnd);
    kill(MyProcPid, SIGKILL);
}

}  // namespace

void define_test_point_settings() {
    DefineCustomStringVariable(
        "range3d.test_point", "The test point at which to act.", nullptr, &point_name, "",
        PGC_SUSET, GUC_NOT_IN_SAMPLE, nullptr, [](const char*, void*) { visits = 0; }, nullptr);
    DefineCustomStringVariable("range3d.test_action", "One of pause, error and crash.", nullptr,
                               &point_action, "pause", PGC_SUSET, GUC_NOT_IN_SAMPLE, nullptr,
                               nullptr, nullptr);
    DefineCustomIntVariable("range3d.test_skip", "Visits to the test point before acting.", nullptr,
                            &visits_to_skip, 0, 0, INT_MAX, PGC_SUSET, GUC_NOT_IN_SAMPLE, nullptr,
                            nullptr, nullptr);
}

void reach_test_point(const char* name) {
    if (strcmp(name, point_name) != 0 || visits++ < visits_to_skip) return;
    if (strcmp(point_action, "pause") == 0) {
        pause_for_test();
    } else if (strcmp(point_action, "crash") == 0) {
        crash();
    } else {
        elog(ERROR, "error at test point \"%s\"", name);
    }
}

}  // namespace range3d

#endif
