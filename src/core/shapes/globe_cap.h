// A cap is the shape of a distance along the globe from one place. Places are unit vectors, made
// from longitude and latitude as if the globe were a sphere. On a spheroid they are its normals.
#pragma once

#include "core/shapes/ball.h"

namespace range3d {

// In metres. They are equal on a sphere.
struct Spheroid {
    double equatorial_radius;
    double polar_radius;

    // Of its curvature, which is along the meridian at the equator, and at the poles.
    double least_radius() const { return polar_radius * polar_radius / equatorial_radius; }
    double greatest_radius() const { return equatorial_radius * equatorial_radius / polar_radius; }
};

class GlobeCap final : public Shape {
public:
    using Vector = std::array<double, kAxes>;

    // The spheroid must be about as round as the earth. An entry may be `key_error` off its place.
    GlobeCap(const Spheroid& globe, const Vector& center, double metres, double key_error);

    Box bounds() const { return by_angle_.bounds(); }
    Overlap classify(const Box& box) const override;
    size_t sift(std::span<Entry> entries) const override;

private:
    Vector position_of(const Vector& normal) const;

    Spheroid globe_;
    Ball by_angle_;
    Vector position_;
    Band chord_;  // in metres, between positions
};

// Between two unit vectors. No angle gives more than a half turn does.
inline double chord_of(double angle) {
    return 2 * std::sin(std::min(angle, M_PI) / 2);
}

}  // namespace range3d
