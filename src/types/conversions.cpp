// Points and boxes to and from text, the binary protocol, coordinates and arrays.
#include <initializer_list>

#include "server/compat.h"
#include "types/corners.h"
#include "types/point3d.h"
#include "types/text_input.h"

extern "C" {
#include "catalog/pg_type.h"
#include "common/shortest_dec.h"
#include "libpq/pqformat.h"
#include "utils/array.h"
}

namespace range3d {
namespace {

// Three numbers with a character after each, and the opening parenthesis.
constexpr int kMaxPointText = kAxes * DOUBLE_SHORTEST_DECIMAL_LEN + 1;

// Ignores extra_float_digits, so that no setting can make a dump lose digits.
char* write_point(char* out, const Point3d& point) {
    for (int axis = 0; axis < kAxes; axis++) {
        *out++ = axis == 0 ? '(' : ',';
        out += double_to_shortest_decimal_bufn(point.coord[axis], out);
    }
    *out++ = ')';
    return out;
}

Point3d receive_point(StringInfo message) {
    Point3d point;
    for (double& coord : point.coord) coord = pq_getmsgfloat8(message);
    return point;
}

Datum send_points(std::initializer_list<Point3d> points) {
    StringInfoData message;
    pq_begintypsend(&message);
    for (const Point3d& point : points) {
        for (double coord : point.coord) pq_sendfloat8(&message, coord);
    }
    PG_RETURN_BYTEA_P(pq_endtypsend(&message));
}

// Accepts a flat array, or one with a row for each point.
const Point3d* points_in(ArrayType* array, int points, const char* type_name) {
    const int dimensions = ARR_NDIM(array);
    const int elements = ArrayGetNItems(dimensions, ARR_DIMS(array));
    if (elements != points * kAxes) {
        ereport(ERROR, errcode(ERRCODE_ARRAY_SUBSCRIPT_ERROR),
                errmsg("cannot convert array to %s", type_name),
                errdetail("Expected %d elements, but found %d.", points * kAxes, elements));
    }
    if (dimensions > 2 || (dimensions == 2 && ARR_DIMS(array)[1] != kAxes)) {
        ereport(ERROR, errcode(ERRCODE_ARRAY_SUBSCRIPT_ERROR),
                errmsg("cannot convert array to %s", type_name),
                errdetail("The array must be flat or have rows of 3 elements."));
    }
    if (array_contains_nulls(array)) {
        ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
                errmsg("cannot convert array to %s", type_name),
                errdetail("A coordinate cannot be null."));
    }
    return reinterpret_cast<const Point3d*>(ARR_DATA_PTR(array));
}

Datum array_of(std::initializer_list<Point3d> points) {
    Datum elements[2 * kAxes];
    int count = 0;
    for (const Point3d& point : points) {
        for (double coord : point.coord) elements[count++] = Float8GetDatum(coord);
    }
    PG_RETURN_ARRAYTYPE_P(construct_array(elements, count, FLOAT8OID, sizeof(float8),
                                          FLOAT8PASSBYVAL, TYPALIGN_DOUBLE));
}

}  // namespace

Datum checked_box(const Point3d& a, const Point3d& b, int sqlstate, Node* escontext) {
    Bbox3d box = {a, b};
    if (!order_corners(box.lo.coord, box.hi.coord)) {
        errsave(escontext, errcode(sqlstate), errmsg("a side of a bbox3d cannot be NaN"),
                errhint("Use Infinity or -Infinity for an open side."));
        return Datum{0};
    }
    return datum_of(box);
}

RANGE3D_FUNCTION(point3d_in) {
    Point3d point;
    if (!read_point(PG_GETARG_CSTRING(0), &point, fcinfo->context)) return Datum{0};
    return datum_of(point);
}

RANGE3D_FUNCTION(point3d_out) {
    char text[kMaxPointText + 1];
    *write_point(text, point3d_of(PG_GETARG_DATUM(0))) = '\0';
    PG_RETURN_CSTRING(pstrdup(text));
}

RANGE3D_FUNCTION(point3d_recv) {
    return datum_of(receive_point(reinterpret_cast<StringInfo>(PG_GETARG_POINTER(0))));
}

RANGE3D_FUNCTION(point3d_send) {
    return send_points({point3d_of(PG_GETARG_DATUM(0))});
}

RANGE3D_FUNCTION(point3d_from_coordinates) {
    return datum_of(Point3d{{PG_GETARG_FLOAT8(0), PG_GETARG_FLOAT8(1), PG_GETARG_FLOAT8(2)}});
}

RANGE3D_FUNCTION(point3d_x) {
    PG_RETURN_FLOAT8(point3d_of(PG_GETARG_DATUM(0)).coord[kX]);
}

RANGE3D_FUNCTION(point3d_y) {
    PG_RETURN_FLOAT8(point3d_of(PG_GETARG_DATUM(0)).coord[kY]);
}

RANGE3D_FUNCTION(point3d_z) {
    PG_RETURN_FLOAT8(point3d_of(PG_GETARG_DATUM(0)).coord[kZ]);
}

RANGE3D_FUNCTION(point3d_from_array) {
    return datum_of(*points_in(PG_GETARG_ARRAYTYPE_P(0), 1, "point3d"));
}

RANGE3D_FUNCTION(point3d_to_array) {
    return array_of({point3d_of(PG_GETARG_DATUM(0))});
}

RANGE3D_FUNCTION(bbox3d_in) {
    Point3d a;
    Point3d b;
    if (!read_corners(PG_GETARG_CSTRING(0), &a, &b, fcinfo->context)) return Datum{0};
    return checked_box(a, b, ERRCODE_INVALID_PARAMETER_VALUE, fcinfo->context);
}

RANGE3D_FUNCTION(bbox3d_out) {
    const Bbox3d& box = bbox3d_of(PG_GETARG_DATUM(0));
    char text[2 * (kMaxPointText + 1)];
    char* end = write_point(text, box.lo);
    *end++ = ',';
    *write_point(end, box.hi) = '\0';
    PG_RETURN_CSTRING(pstrdup(text));
}

RANGE3D_FUNCTION(bbox3d_recv) {
    auto* message = reinterpret_cast<StringInfo>(PG_GETARG_POINTER(0));
    const Point3d a = receive_point(message);
    const Point3d b = receive_point(message);
    return checked_box(a, b, ERRCODE_INVALID_BINARY_REPRESENTATION);
}

RANGE3D_FUNCTION(bbox3d_send) {
    const Bbox3d& box = bbox3d_of(PG_GETARG_DATUM(0));
    return send_points({box.lo, box.hi});
}

RANGE3D_FUNCTION(bbox3d_from_corners) {
    return checked_box(point3d_of(PG_GETARG_DATUM(0)), point3d_of(PG_GETARG_DATUM(1)),
                       ERRCODE_INVALID_PARAMETER_VALUE);
}

RANGE3D_FUNCTION(bbox3d_min) {
    return datum_of(bbox3d_of(PG_GETARG_DATUM(0)).lo);
}

RANGE3D_FUNCTION(bbox3d_max) {
    return datum_of(bbox3d_of(PG_GETARG_DATUM(0)).hi);
}

RANGE3D_FUNCTION(bbox3d_from_array) {
    const Point3d* corners = points_in(PG_GETARG_ARRAYTYPE_P(0), 2, "bbox3d");
    return checked_box(corners[0], corners[1], ERRCODE_INVALID_PARAMETER_VALUE);
}

RANGE3D_FUNCTION(bbox3d_to_array) {
    const Bbox3d& box = bbox3d_of(PG_GETARG_DATUM(0));
    return array_of({box.lo, box.hi});
}

}  // namespace range3d
