#include "am/routines.h"
#include "planner/hooks.h"
#include "server/test_point.h"
#include "storage/options.h"

extern "C" {
#include "utils/guc.h"

PG_MODULE_MAGIC;

PGDLLEXPORT void _PG_init();
}

void _PG_init() {
    range3d::define_options();
    range3d::install_definition_check();
    range3d::install_planner_hooks();
#ifdef RANGE3D_TEST_POINTS
    range3d::define_test_point_settings();
#endif
    MarkGUCPrefixReserved("range3d");
}
