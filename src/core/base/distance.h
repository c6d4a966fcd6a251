// The operator and the index share this one definition of distance, so that they agree.
#pragma once

#include <cmath>

namespace range3d {

// Never decreases when an argument grows in magnitude, which makes the length of the gap to a box
// a lower bound for its points. std::hypot promises no such thing. NaN if any argument is.
inline double vector_length(double dx, double dy, double dz) {
    const auto sum_of_squares = [&](double scale) {
        const double x = dx * scale;
        const double y = dy * scale;
        const double z = dz * scale;
        return x * x + y * y + z * z;
    };
    const double sum = sum_of_squares(1);
    // Scaling by a power of two avoids overflow and underflow without changing any rounding.
    if (sum > 0x1p1000) return std::sqrt(sum_of_squares(0x1p-600)) * 0x1p600;
    if (sum < 0x1p-900) return std::sqrt(sum_of_squares(0x1p600)) * 0x1p-600;
    return std::sqrt(sum);
}

// An infinite offset decides the side, where the sum could be NaN.
inline double move_side(double side, double offset) {
    return std::isinf(offset) ? offset : side + offset;
}

struct Interval {
    double lo;
    double hi;
};

// Its sides may be equal, as for a point.
struct Rectangle {
    Interval x;
    Interval y;
};

// Holds one coordinate of every point within a distance of the interval.
//
// A distance is never less than the rounded difference on one axis, so a match has an exact
// difference below the next double after it. Rounding the sides then loses nothing: it is
// monotonic, and the match's coordinate is itself a double.
inline Interval within_distance(Interval interval, double distance) {
    const double reach = std::nextafter(distance, HUGE_VAL);
    return {move_side(interval.lo, -reach), move_side(interval.hi, reach)};
}

}  // namespace range3d
