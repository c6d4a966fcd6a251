// A way along a spheroid turns the normal no faster than on a sphere of its least radius, and no
// slower than on one of its greatest. So the angle between two normals gives the distance to within
// half a percent. That settles most boxes.
//
// The chord between two positions settles nearly all that is left. It is shorter than the way only
// as far as that is curved, and those two radii bound that as well.
#include "core/shapes/globe_cap.h"

namespace range3d {
namespace {

// A geodesic's twist lengthens its chord, but far less than a radius this much greater does.
constexpr double kRoomForTwist = 1.01;

// A way's chord is compared with those of circles only up to a quarter turn.
constexpr double kMaxTurn = M_PI / 2;

Band band_between(double inner, double outer, double error) {
    return {Band::around(inner, error).inner, Band::around(outer, error).outer};
}

Band chords_of_way(const Spheroid& globe, double metres, double error) {
    if (metres > kMaxTurn * globe.least_radius()) return {0, kMaxLength};
    const auto chord_on = [&](double radius) { return radius * chord_of(metres / radius); };
    return band_between(chord_on(globe.least_radius()),
                        chord_on(kRoomForTwist * globe.greatest_radius()), error);
}

}  // namespace

GlobeCap::GlobeCap(const Spheroid& globe, const Vector& center, double metres, double key_error)
    : globe_(globe),
      by_angle_(center, band_between(chord_of(metres / globe.greatest_radius()),
                                     chord_of(metres / globe.least_radius()), key_error)),
      position_(position_of(center)),
      chord_(chords_of_way(globe, metres, key_error * globe.greatest_radius())) {}

GlobeCap::Vector GlobeCap::position_of(const Vector& normal) const {
    const double a = globe_.equatorial_radius;
    const double b = globe_.polar_radius;
    const double length = vector_length(a * normal[kX], a * normal[kY], b * normal[kZ]);
    return {a * a * normal[kX] / length, a * a * normal[kY] / length, b * b * normal[kZ] / length};
}

Overlap GlobeCap::classify(const Box& box) const {
    const Overlap overlap = by_angle_.classify(box);
    if (overlap != Overlap::kAcross || !std::ranges::equal(box.lo, box.hi)) return overlap;

    const Vector other =
        position_of({float_of(box.lo[kX]), float_of(box.lo[kY]), float_of(box.lo[kZ])});
    const double chord = vector_length(other[kX] - position_[kX], other[kY] - position_[kY],
                                       other[kZ] - position_[kZ]);
    return chord_.classify_squares(chord * chord, chord * chord);
}

size_t GlobeCap::sift(std::span<Entry> entries) const {
    return sift_by(*this, entries);
}

}  // namespace range3d
