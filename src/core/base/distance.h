// The one definition of distance, shared by the operator and the index so that they agree.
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

}  // namespace range3d
