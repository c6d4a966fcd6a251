// From cube, for the extension range3d_cube.
#include <algorithm>

#include "types/cube_value.h"
#include "types/point3d.h"

namespace range3d {
namespace {

Bbox3d corners_of(Datum value, const char* type_name) {
    const CubeValue cube(value);
    if (cube.dimensions() != kAxes) {
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("cannot convert cube to %s", type_name),
                errdetail("Expected 3 dimensions, but found %d.", cube.dimensions()));
    }
    Bbox3d box;
    for (int axis = 0; axis < kAxes; axis++) {
        box.lo.coord[axis] = cube.side(axis).lo;
        box.hi.coord[axis] = cube.side(axis).hi;
    }
    return box;
}

}  // namespace

RANGE3D_FUNCTION(point3d_from_cube) {
    const Bbox3d box = corners_of(PG_GETARG_DATUM(0), "point3d");
    if (!std::equal(box.lo.coord, box.lo.coord + kAxes, box.hi.coord, float8_eq)) {
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("cannot convert cube to point3d"), errdetail("The cube is not a point."),
                errhint("Cast it to bbox3d."));
    }
    return datum_of(box.lo);
}

RANGE3D_FUNCTION(bbox3d_from_cube) {
    const Bbox3d box = corners_of(PG_GETARG_DATUM(0), "bbox3d");
    return checked_box(box.lo, box.hi, ERRCODE_INVALID_PARAMETER_VALUE);
}

}  // namespace range3d
