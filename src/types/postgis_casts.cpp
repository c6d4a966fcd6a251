// To and from PostGIS's geometry and box3d, for the extension range3d_postgis.
#include <algorithm>

#include "types/point3d.h"
#include "types/postgis_value.h"

extern "C" {
#include "utils/lsyscache.h"
}

namespace range3d {
namespace {

PostgisValue geometry_argument(FunctionCallInfo fcinfo) {
    Oid* types = nullptr;
    int count = 0;
    get_func_signature(fcinfo->flinfo->fn_oid, &types, &count);
    return {PG_GETARG_DATUM(0), types[0]};
}

[[noreturn]] void refuse(const char* type_name, const char* problem, const char* hint) {
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("cannot convert geometry to %s", type_name), errdetail("%s", problem),
            errhint("%s", hint));
}

// A cast neither invents a coordinate nor drops one.
Bbox3d corners_of(const PostgisValue& geometry, const char* type_name) {
    if (!geometry.is_readable())
        refuse(type_name, "Its stored form is unknown.", "Install a later range3d.");
    const std::optional<Extent> extent = geometry.extent();
    if (!extent) refuse(type_name, "The geometry is empty.", "Use NULL in its place.");
    if (!geometry.has_z())
        refuse(type_name, "The geometry has no Z.", "Give it one with ST_Force3DZ().");
    if (geometry.has_m())
        refuse(type_name, "The geometry has an M.", "Drop it with ST_Force3DZ().");
    Bbox3d box;
    for (int axis = 0; axis < kAxes; axis++) {
        box.lo.coord[axis] = (*extent)[axis].lo;
        box.hi.coord[axis] = (*extent)[axis].hi;
    }
    return box;
}

Datum write_geometry(int dimensions, std::span<const double> coordinates) {
    auto* space = static_cast<char*>(palloc(PostgisValue::kMaxWrittenBytes));
    return PostgisValue::write({0, false, dimensions, coordinates}, space);
}

}  // namespace

RANGE3D_FUNCTION(point3d_from_geometry) {
    const PostgisValue geometry = geometry_argument(fcinfo);
    const Bbox3d box = corners_of(geometry, "point3d");
    if (!geometry.is_point())
        refuse("point3d", "The geometry is not a point.", "Cast it to bbox3d for its extent.");
    return datum_of(box.lo);
}

RANGE3D_FUNCTION(point3d_to_geometry) {
    return write_geometry(kAxes, point3d_of(PG_GETARG_DATUM(0)).coord);
}

RANGE3D_FUNCTION(bbox3d_from_geometry) {
    const Bbox3d box = corners_of(geometry_argument(fcinfo), "bbox3d");
    return checked_box(box.lo, box.hi, ERRCODE_INVALID_PARAMETER_VALUE);
}

RANGE3D_FUNCTION(bbox3d_from_box3d) {
    const auto& box = *reinterpret_cast<const PostgisBox*>(PG_GETARG_POINTER(0));
    return checked_box(std::bit_cast<Point3d>(box.lo), std::bit_cast<Point3d>(box.hi),
                       ERRCODE_INVALID_PARAMETER_VALUE);
}

RANGE3D_FUNCTION(bbox3d_to_box3d) {
    const Bbox3d& box = bbox3d_of(PG_GETARG_DATUM(0));
    auto* result = static_cast<PostgisBox*>(palloc0(sizeof(PostgisBox)));
    std::copy_n(box.lo.coord, kAxes, result->lo);
    std::copy_n(box.hi.coord, kAxes, result->hi);
    PG_RETURN_POINTER(result);
}

// The diagonal of a geometry's true box, as the cached one may be stale. It has no M, which &&&
// would compare and the 3D functions ignore.
RANGE3D_FUNCTION(range3d_diagonal) {
    const PostgisValue geometry = geometry_argument(fcinfo);
    const std::optional<Extent> extent = geometry.is_readable() ? geometry.extent() : std::nullopt;
    if (!extent) return PG_GETARG_DATUM(0);
    const int dimensions = geometry.z_bounds_distances() ? kAxes : 2;
    double corners[2 * kAxes];
    for (int axis = 0; axis < dimensions; axis++) {
        corners[axis] = (*extent)[axis].lo;
        corners[dimensions + axis] = (*extent)[axis].hi;
    }
    return write_geometry(dimensions, std::span(corners).first(2 * dimensions));
}

}  // namespace range3d
