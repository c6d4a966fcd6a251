// The stored forms of point3d and bbox3d.
#pragma once

#include "pg.h"

namespace range3d {

struct Point3d {
    double coord[3];
};

// Closed on every side. lo <= hi on each axis, and no side is NaN.
struct Bbox3d {
    Point3d lo;
    Point3d hi;
};

inline const Point3d& point3d_of(Datum datum) {
    return *reinterpret_cast<const Point3d*>(DatumGetPointer(datum));
}

inline const Bbox3d& bbox3d_of(Datum datum) {
    return *reinterpret_cast<const Bbox3d*>(DatumGetPointer(datum));
}

}  // namespace range3d
