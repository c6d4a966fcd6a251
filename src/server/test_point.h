// Named places where a test can pause, fail, cancel or crash a backend. They exist only in a build
// with -DRANGE3D_TEST_POINTS.
#pragma once

#ifdef RANGE3D_TEST_POINTS

namespace range3d {

void define_test_point_settings();

// No page may be locked.
void reach_test_point(const char* name);

}  // namespace range3d

#define RANGE3D_TEST_POINT(name) ::range3d::reach_test_point(name)
#else
#define RANGE3D_TEST_POINT(name) ((void)0)
#endif
