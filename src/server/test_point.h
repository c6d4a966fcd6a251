// At a test point, a test can pause, fail, cancel or crash a backend. Such points exist only in a
// build with -DRANGE3D_TEST_POINTS.
#pragma once

#ifdef RANGE3D_TEST_POINTS

namespace range3d {

void define_test_point_settings();

// No page may be locked.
void reach_test_point(const char* name);

// For a point that changes what the code does, whatever the action.
bool is_test_point_set(const char* name);

}  // namespace range3d

#define RANGE3D_TEST_POINT(name) ::range3d::reach_test_point(name)
#define RANGE3D_TEST_SWITCH(name) ::range3d::is_test_point_set(name)
#else
#define RANGE3D_TEST_POINT(name) ((void)0)
#define RANGE3D_TEST_SWITCH(name) false
#endif
