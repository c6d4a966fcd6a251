// A band is a radius with room for rounding on both sides. Whoever computes a distance in doubles,
// in whatever way, finds a point short of the band within the radius, and one past it beyond.
#pragma once

#include "core/base/distance.h"
#include "core/base/filter.h"

namespace range3d {

// Some thousand times the error of a few operations on doubles, relative to their operands.
constexpr double kRounding = 0x1p-40;

// No product of a few such lengths overflows. It is also well within the range of a float4.
constexpr double kMaxLength = 1e30;

struct Band {
    double inner;  // not negative
    double outer;

    // `error` is what distances may be off by, apart from their own rounding and underflow.
    static Band around(double radius, double error = 0) {
        const double width = error + radius * kRounding + 1e-150;
        return {std::max(0.0, radius - width), radius + width};
    }

    // For some points, by the squares of their least and greatest distance.
    Overlap classify_squares(double least, double greatest) const {
        static_assert(Overlap::kInside == Overlap{2});
        return static_cast<Overlap>(static_cast<int>(least <= outer * outer) +
                                    static_cast<int>(greatest < inner * inner));
    }
};

}  // namespace range3d
