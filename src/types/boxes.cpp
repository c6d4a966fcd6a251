// Containment, overlap, and boxes made from other boxes.
#include <algorithm>

#include "types/point3d.h"

namespace range3d {
namespace {

bool contains(const Bbox3d& outer, const Bbox3d& inner) {
    return is_dominated_by(outer.lo, inner.lo) && is_dominated_by(inner.hi, outer.hi);
}

// Prefers -0 below and 0 above, so that an extent does not depend on the order of its rows.
Bbox3d enclose(const Bbox3d& a, const Bbox3d& b) {
    const auto less = [](double x, double y) { return float_key(x) < float_key(y); };
    Bbox3d box;
    for (int axis = 0; axis < kAxes; axis++) {
        box.lo.coord[axis] = std::min(a.lo.coord[axis], b.lo.coord[axis], less);
        box.hi.coord[axis] = std::max(a.hi.coord[axis], b.hi.coord[axis], less);
    }
    return box;
}

Datum expand(FunctionCallInfo fcinfo, const Point3d& margins) {
    if (has_nan(margins)) {
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("the margin of a bbox3d cannot be NaN"));
    }
    Bbox3d box = bbox3d_of(PG_GETARG_DATUM(0));
    for (int axis = 0; axis < kAxes; axis++) {
        box.lo.coord[axis] = move_side(box.lo.coord[axis], -margins.coord[axis]);
        box.hi.coord[axis] = move_side(box.hi.coord[axis], margins.coord[axis]);
    }
    if (!is_dominated_by(box.lo, box.hi)) PG_RETURN_NULL();
    return datum_of(box);
}

// Inside an aggregate the first argument is its state, which may be changed in place.
Datum grow_first_argument(FunctionCallInfo fcinfo, const Bbox3d& addition) {
    auto* box = reinterpret_cast<Bbox3d*>(PG_GETARG_POINTER(0));
    if (!AggCheckCallContext(fcinfo, nullptr)) return datum_of(enclose(*box, addition));
    *box = enclose(*box, addition);
    PG_RETURN_POINTER(box);
}

}  // namespace

RANGE3D_FUNCTION(point3d_contained_by) {
    PG_RETURN_BOOL(contains(bbox3d_of(PG_GETARG_DATUM(1)), point3d_of(PG_GETARG_DATUM(0))));
}

RANGE3D_FUNCTION(bbox3d_contains_point) {
    PG_RETURN_BOOL(contains(bbox3d_of(PG_GETARG_DATUM(0)), point3d_of(PG_GETARG_DATUM(1))));
}

RANGE3D_FUNCTION(bbox3d_contains) {
    PG_RETURN_BOOL(contains(bbox3d_of(PG_GETARG_DATUM(0)), bbox3d_of(PG_GETARG_DATUM(1))));
}

RANGE3D_FUNCTION(bbox3d_contained_by) {
    PG_RETURN_BOOL(contains(bbox3d_of(PG_GETARG_DATUM(1)), bbox3d_of(PG_GETARG_DATUM(0))));
}

RANGE3D_FUNCTION(bbox3d_overlaps) {
    const Bbox3d& a = bbox3d_of(PG_GETARG_DATUM(0));
    const Bbox3d& b = bbox3d_of(PG_GETARG_DATUM(1));
    PG_RETURN_BOOL(is_dominated_by(a.lo, b.hi) && is_dominated_by(b.lo, a.hi));
}

RANGE3D_FUNCTION(bbox3d_expand) {
    const double margin = PG_GETARG_FLOAT8(1);
    return expand(fcinfo, {{margin, margin, margin}});
}

RANGE3D_FUNCTION(bbox3d_expand_axes) {
    return expand(fcinfo, {{PG_GETARG_FLOAT8(1), PG_GETARG_FLOAT8(2), PG_GETARG_FLOAT8(3)}});
}

RANGE3D_FUNCTION(bbox3d_union) {
    return grow_first_argument(fcinfo, bbox3d_of(PG_GETARG_DATUM(1)));
}

// Not strict: the state is null until the first point that lies in some box.
RANGE3D_FUNCTION(bbox3d_extent_transfn) {
    if (PG_ARGISNULL(1) || has_nan(point3d_of(PG_GETARG_DATUM(1)))) {
        if (PG_ARGISNULL(0)) PG_RETURN_NULL();
        return PG_GETARG_DATUM(0);
    }
    const Point3d& point = point3d_of(PG_GETARG_DATUM(1));
    const Bbox3d addition = {point, point};
    return PG_ARGISNULL(0) ? datum_of(addition) : grow_first_argument(fcinfo, addition);
}

}  // namespace range3d
