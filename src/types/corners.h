// This rule makes two corners a box. It needs no running server, so that it can be fuzzed.
#pragma once

#include <cmath>
#include <utility>

#include "core/base/keys.h"

namespace range3d {

// Moves the lesser side of each axis to `lo`. Returns false if a side is NaN.
inline bool order_corners(double (&lo)[kAxes], double (&hi)[kAxes]) {
    for (int axis = 0; axis < kAxes; axis++) {
        if (std::isunordered(lo[axis], hi[axis])) return false;
        if (lo[axis] > hi[axis]) std::swap(lo[axis], hi[axis]);
    }
    return true;
}

}  // namespace range3d
