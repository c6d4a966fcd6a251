// Order and hashing, coordinate by coordinate as float8 does them: -0 = 0, and NaN = NaN above
// Infinity. The order exists for sorting and grouping and has no spatial meaning.
#include <bit>

#include "types/point3d.h"

extern "C" {
#include "common/hashfn.h"
#include "utils/float.h"
}

namespace range3d {
namespace {

int compare(const Point3d& a, const Point3d& b) {
    for (int axis = 0; axis < kAxes; axis++) {
        if (float8_lt(a.coord[axis], b.coord[axis])) return -1;
        if (float8_gt(a.coord[axis], b.coord[axis])) return 1;
    }
    return 0;
}

int compare_point3d(FunctionCallInfo fcinfo) {
    return compare(point3d_of(PG_GETARG_DATUM(0)), point3d_of(PG_GETARG_DATUM(1)));
}

int compare_bbox3d(FunctionCallInfo fcinfo) {
    const Bbox3d& a = bbox3d_of(PG_GETARG_DATUM(0));
    const Bbox3d& b = bbox3d_of(PG_GETARG_DATUM(1));
    const int order = compare(a.lo, b.lo);
    return order != 0 ? order : compare(a.hi, b.hi);
}

// Gives equal values equal bytes. Hash indexes and hash partitions depend on these bytes, so they
// must never change.
Point3d canonical(Point3d point) {
    constexpr auto kNaN = std::bit_cast<double>(uint64_t{0x7FF8000000000000});
    for (double& coord : point.coord) {
        if (coord == 0) coord = 0;
        if (std::isnan(coord)) coord = kNaN;
    }
    return point;
}

Bbox3d canonical(const Bbox3d& box) {
    return {canonical(box.lo), canonical(box.hi)};
}

// With seed 0, the low half is also the 32-bit hash, as hash operator classes require.
template <typename Geometry>
uint64 hash(const Geometry& value, uint64 seed) {
    const Geometry key = canonical(value);
    return hash_bytes_extended(reinterpret_cast<const unsigned char*>(&key), sizeof(key), seed);
}

}  // namespace

// clang-format off
#define RANGE3D_COMPARISONS(type)                                                   \
    RANGE3D_FUNCTION(type##_cmp) { PG_RETURN_INT32(compare_##type(fcinfo)); }       \
    RANGE3D_FUNCTION(type##_eq) { PG_RETURN_BOOL(compare_##type(fcinfo) == 0); }    \
    RANGE3D_FUNCTION(type##_ne) { PG_RETURN_BOOL(compare_##type(fcinfo) != 0); }    \
    RANGE3D_FUNCTION(type##_lt) { PG_RETURN_BOOL(compare_##type(fcinfo) < 0); }     \
    RANGE3D_FUNCTION(type##_le) { PG_RETURN_BOOL(compare_##type(fcinfo) <= 0); }    \
    RANGE3D_FUNCTION(type##_gt) { PG_RETURN_BOOL(compare_##type(fcinfo) > 0); }     \
    RANGE3D_FUNCTION(type##_ge) { PG_RETURN_BOOL(compare_##type(fcinfo) >= 0); }    \
    RANGE3D_FUNCTION(type##_hash) {                                                 \
        PG_RETURN_UINT32(static_cast<uint32>(hash(type##_of(PG_GETARG_DATUM(0)), 0))); \
    }                                                                               \
    RANGE3D_FUNCTION(type##_hash_extended) {                                        \
        PG_RETURN_UINT64(hash(type##_of(PG_GETARG_DATUM(0)), PG_GETARG_INT64(1)));  \
    }
// clang-format on

RANGE3D_COMPARISONS(point3d)
RANGE3D_COMPARISONS(bbox3d)

}  // namespace range3d
