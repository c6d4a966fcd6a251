// A CubeValue reads a value of the cube extension, which need not be installed to build.
//
//   | varlena header | point bit, dimensions | one corner | the other, unless it is a point |
#pragma once

#include "core/base/distance.h"
#include "server/compat.h"

namespace range3d {

class CubeValue {
public:
    explicit CubeValue(Datum datum) : value_(PG_DETOAST_DATUM_PACKED(datum)) {
        memcpy(&header_, VARDATA_ANY(value_), sizeof(header_));
    }

    int dimensions() const { return static_cast<int>(header_ & ~kPointBit); }
    bool is_point() const { return (header_ & kPointBit) != 0; }

    // In order, unless one end is NaN. Past the last dimension both are 0.
    Interval side(int dimension) const {
        if (dimension >= dimensions()) return {0, 0};
        const double a = coordinate(dimension);
        const double b = is_point() ? a : coordinate(dimension + dimensions());
        return a > b ? Interval{b, a} : Interval{a, b};
    }

    // `space` must have room, and be aligned for a double.
    static Datum write_point(const double* coordinates, int dimensions, char* space) {
        const uint32 header = kPointBit | static_cast<uint32>(dimensions);
        SET_VARSIZE(space, VARHDRSZ + sizeof(header) + dimensions * sizeof(double));
        memcpy(space + VARHDRSZ, &header, sizeof(header));
        memcpy(space + VARHDRSZ + sizeof(header), coordinates, dimensions * sizeof(double));
        return PointerGetDatum(space);
    }

private:
    static constexpr uint32 kPointBit = 0x80000000;

    // A value from a table may be unaligned.
    double coordinate(int index) const {
        double value = 0;
        memcpy(&value, VARDATA_ANY(value_) + sizeof(header_) + index * sizeof(double),
               sizeof(value));
        return value;
    }

    varlena* value_;
    uint32 header_ = 0;
};

}  // namespace range3d
