// Distance between points, and the test for lying within one.
#include "core/base/distance.h"
#include "types/point3d.h"

namespace range3d {
namespace {

double distance(const Point3d& a, const Point3d& b) {
    return vector_length(a.coord[kX] - b.coord[kX], a.coord[kY] - b.coord[kY],
                         a.coord[kZ] - b.coord[kZ]);
}

}  // namespace

RANGE3D_FUNCTION(point3d_distance) {
    PG_RETURN_FLOAT8(distance(point3d_of(PG_GETARG_DATUM(0)), point3d_of(PG_GETARG_DATUM(1))));
}

// Unlike float8's <=, false for a NaN radius. That would otherwise match points with a NaN, which
// no box can find.
RANGE3D_FUNCTION(point3d_dwithin) {
    PG_RETURN_BOOL(distance(point3d_of(PG_GETARG_DATUM(0)), point3d_of(PG_GETARG_DATUM(1))) <=
                   PG_GETARG_FLOAT8(2));
}

std::optional<Bbox3d> box_around(const Point3d& center, double radius) {
    if (has_nan(center) || std::isnan(radius) || radius < 0) return std::nullopt;
    Bbox3d box;
    for (int axis = 0; axis < kAxes; axis++) {
        const Interval sides = within_distance({center.coord[axis], center.coord[axis]}, radius);
        box.lo.coord[axis] = sides.lo;
        box.hi.coord[axis] = sides.hi;
    }
    return box;
}

RANGE3D_FUNCTION(point3d_dwithin_box) {
    const std::optional<Bbox3d> box =
        box_around(point3d_of(PG_GETARG_DATUM(0)), PG_GETARG_FLOAT8(1));
    if (!box) PG_RETURN_NULL();
    return datum_of(*box);
}

}  // namespace range3d
