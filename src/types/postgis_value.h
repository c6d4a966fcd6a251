// A PostgisValue reads or writes PostGIS's geometry and geography. Nothing of PostGIS is needed to
// build: points, figures and cached boxes are read directly, and its SQL functions serve for the
// rest.
//
//   | varlena header | SRID, 3 bytes | flags | more flags | float4 box | type | count | points |
//
// The flags say whether the two parts after them are there, and whether a point has a Z and an M.
#pragma once

#include <array>
#include <cmath>
#include <optional>
#include <span>

#include "core/base/distance.h"
#include "core/base/keys.h"
#include "server/pg.h"
#include "types/postgis_figure.h"

namespace range3d {

using Extent = std::array<Interval, kAxes>;

// To float4, outwards and no further than its greatest finite value, as PostGIS rounds boxes.
Interval round_to_floats(Interval side);

// The float4s on either side of one.
inline double float_below(double value) {
    return std::nextafter(static_cast<float>(value), -HUGE_VALF);
}

inline double float_above(double value) {
    return std::nextafter(static_cast<float>(value), HUGE_VALF);
}

class PostgisValue {
public:
    PostgisValue(Datum datum, Oid type);

    // If not, it is in a form that this code has never seen, and nothing else may be asked.
    bool is_readable() const { return is_readable_; }

    int32 srid() const;
    bool has_z() const { return (flags_ & kHasZ) != 0; }
    bool has_m() const { return (flags_ & kHasM) != 0; }
    bool is_point() const { return shape_ == kPointShape && count_ == 1; }

    // PostGIS measures to a plane fitted to each polygon, which can leave the polygon's range of Z.
    bool z_bounds_distances() const {
        constexpr uint32 kPointsLinesAndTriangles =
            1 << 1 | 1 << 2 | 1 << 4 | 1 << 5 | 1 << 14 | 1 << 15;
        return has_z() && shape_ < 32 && (kPointsLinesAndTriangles >> shape_ & 1) != 0;
    }

    // A collection of empty parts is empty too, but that shows only in its lack of an extent.
    bool has_no_parts() const { return count_ == 0 && box_at_ == 0; }

    // Of a point or of a line's first two. A missing Z is 0.
    double coordinate(int axis, int point = 0) const;

    // A geography's is around its unit vectors. Otherwise a missing Z is 0.
    std::optional<Extent> cached_extent() const;

    // Of a geometry, and exact. None if it is empty.
    std::optional<Extent> extent() const;

    // What PostGIS's operators compare: the cached extent, or else one that is rounded like it.
    std::optional<Extent> float_extent() const;

    // Of a geometry that is not toasted.
    PostgisFigure figure() const;

    // In a few words, however large it is.
    const char* describe() const;

    struct Shape {
        int32 srid;
        bool is_geodetic;
        int dimensions;
        std::span<const double> coordinates;  // of an empty point, a point or a two-point line
    };
    static constexpr size_t kMaxWrittenBytes = 64;

    // `space` must be aligned for a double.
    static Datum write(const Shape& shape, char* space);

private:
    static constexpr uint8 kHasZ = 0x01;
    static constexpr uint8 kHasM = 0x02;
    static constexpr uint8 kHasBox = 0x04;
    static constexpr uint8 kGeodetic = 0x08;
    static constexpr uint8 kHasMoreFlags = 0x10;  // in version 2 only
    static constexpr uint8 kVersion2 = 0x40;
    static constexpr uint32 kPointShape = 1;
    static constexpr uint32 kLineShape = 2;

    bool is_geodetic() const { return (flags_ & kGeodetic) != 0; }
    size_t dimensions() const { return 2 + (has_z() ? 1 : 0) + (has_m() ? 1 : 0); }

    template <typename T>
    T read(size_t offset) const {
        T value;
        memcpy(&value, start_ + offset, sizeof(T));
        return value;
    }

    Datum datum_;
    Oid type_;
    unsigned char start_[128] = {};  // of the value, after its varlena header
    uint8 flags_ = 0;
    bool is_readable_ = false;
    size_t box_at_ = 0;
    size_t coordinates_at_ = 0;
    uint32 shape_ = 0;
    uint32 count_ = 0;
};

// The stored form of box3d.
struct PostgisBox {
    double lo[kAxes];
    double hi[kAxes];
    int32 srid;
};

// Calls the function that lies in the schema of its first argument's type, whatever search_path
// says. None if it returns NULL.
std::optional<Datum> call_postgis(const char* name, std::span<const Oid> types,
                                  std::span<const Datum> arguments);

// What a column's type modifier promises. Without one, any value may come.
struct PostgisTypmod {
    explicit PostgisTypmod(int32 typmod)
        : srid(typmod < 0 ? 0 : ((typmod & 0x0FFFFF00) - (typmod & 0x10000000)) >> 8),
          is_point(typmod >= 0 && (typmod & 0xFC) >> 2 == 1),
          may_have_z(typmod < 0 || (typmod & 2) != 0),
          may_have_m(typmod < 0 || (typmod & 1) != 0) {}

    int32 srid;  // 0 admits any
    bool is_point;
    bool may_have_z;
    bool may_have_m;
};

}  // namespace range3d
