// RapidCheck with a fixed seed. RC_PARAMS="seed=N max_success=M" explores further.
#pragma once

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <cstdlib>

namespace range3d::testing {

template <typename Property>
void expect_property(Property property) {
    setenv("RC_PARAMS", "seed=1 max_success=500", /*overwrite=*/0);
    EXPECT_TRUE(rc::check(property));
}

}  // namespace range3d::testing
