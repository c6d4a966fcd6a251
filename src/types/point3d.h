// These are the stored forms of point3d and bbox3d.
#pragma once

#include <cmath>
#include <optional>

#include "core/base/distance.h"
#include "core/base/keys.h"
#include "server/pg.h"

extern "C" {
#include "nodes/nodes.h"
}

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

// Copies a point or a box into the current memory context.
template <typename Geometry>
Datum datum_of(const Geometry& value) {
    auto* copy = static_cast<Geometry*>(palloc(sizeof(Geometry)));
    *copy = value;
    return PointerGetDatum(copy);
}

// Every box that comes from outside passes through here. A NaN side is an error.
Datum checked_box(const Point3d& a, const Point3d& b, int sqlstate, Node* escontext = nullptr);

// Holds every point for which point3d_dwithin() is true. None if the arguments rule out all points.
std::optional<Bbox3d> box_around(const Point3d& center, double radius);

inline bool has_nan(const Point3d& point) {
    return std::isnan(point.coord[kX]) || std::isnan(point.coord[kY]) ||
           std::isnan(point.coord[kZ]);
}

// Whether a <= b on every axis. False if either holds a NaN.
inline bool is_dominated_by(const Point3d& a, const Point3d& b) {
    return a.coord[kX] <= b.coord[kX] && a.coord[kY] <= b.coord[kY] && a.coord[kZ] <= b.coord[kZ];
}

inline bool contains(const Bbox3d& box, const Point3d& point) {
    return is_dominated_by(box.lo, point) && is_dominated_by(point, box.hi);
}

}  // namespace range3d
