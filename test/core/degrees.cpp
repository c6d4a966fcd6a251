// Measures from places on the globe to keys in degrees, against unit vectors.
#include <gtest/gtest.h>

#include <numbers>

#include "core/shapes/degree_box.h"
#include "core/shapes/globe_place.h"
#include "core/shapes/near_target.h"
#include "support/datasets.h"

namespace range3d::testing {
namespace {

struct Degrees {
    double longitude;
    double latitude;

    std::array<double, kAxes> vector() const {
        const double x = longitude * std::numbers::pi / 180;
        const double y = latitude * std::numbers::pi / 180;
        return {std::fabs(std::cos(y)) * std::cos(x), std::fabs(std::cos(y)) * std::sin(x),
                std::sin(y)};
    }

    double chord_to(const Degrees& other) const {
        const auto [a, b] = std::pair(vector(), other.vector());
        return vector_length(a[kX] - b[kX], a[kY] - b[kY], a[kZ] - b[kZ]);
    }

    Rectangle rectangle() const { return {{longitude, longitude}, {latitude, latitude}}; }
    Box box() const { return Box::around({{float_key(longitude), float_key(latitude), 0}, 0}); }
};

// Mostly near a pole, the date line or the ends of the usual ranges, at any scale.
double near_edge(Random& random, double limit) {
    const double edge = 90 * std::round(limit / 90 * (2 * random.unit() - 1));
    const double offset =
        (random.unit() - 0.5) * std::pow(10, 2.3 - 9 * std::pow(random.unit(), 2));
    return std::clamp(random.one_in(9) ? edge : edge + offset, -limit, limit);
}

Degrees any_place(Random& random) {
    return {near_edge(random, random.one_in(4) ? 900 : 180),
            near_edge(random, random.one_in(4) ? 180 : 90)};
}

TEST(Degrees, APlaceMeasuresJustBelowTheChordAndLessToARectangle) {
    Random random(1);
    for (int i = 0; i < 200000; i++) {
        const Degrees center = any_place(random);
        const GlobePlace place(center.longitude, center.latitude, 0);
        const Degrees point = any_place(random);
        const double chord = center.chord_to(point);
        const double measured = place.distance_to(point.rectangle(), HUGE_VAL);
        ASSERT_LE(measured, chord);
        ASSERT_GE(measured, chord - 2e-9);

        const double limit = 2 * chord * random.unit();
        const double limited = place.distance_to(point.rectangle(), limit);
        ASSERT_TRUE(limited == measured || (limit < limited && limited <= measured));

        Rectangle around = point.rectangle();
        for (const Degrees& corner : {any_place(random), any_place(random)}) {
            around.x = {std::min(around.x.lo, corner.longitude),
                        std::max(around.x.hi, corner.longitude)};
            around.y = {std::min(around.y.lo, corner.latitude),
                        std::max(around.y.hi, corner.latitude)};
        }
        ASSERT_LE(place.distance_to(around, HUGE_VAL), measured);
    }
}

TEST(Degrees, AShapeHoldsEveryPlaceWithinItsRadiusAndNoOther) {
    Random random(2);
    for (int i = 0; i < 200000; i++) {
        const Degrees center = any_place(random);
        const GlobePlace place(center.longitude, center.latitude, 0);
        Target target;
        for (const int axis : {kX, kY}) target.measure(axis, {-HUGE_VAL, HUGE_VAL});
        target.outline = &place;
        const Degrees point = any_place(random);
        const double chord = center.chord_to(point);

        const NearTarget within(target, chord);
        const DegreeBox shape(place.range_within(chord), &within);
        ASSERT_EQ(shape.classify(point.box()), Overlap::kInside);
        ASSERT_TRUE(std::ranges::any_of(
            shape.parts(), [&](const Box& part) { return part.contains(point.box()); }));
        if (chord > 1e-8) {
            ASSERT_EQ(NearTarget(target, chord - 1e-8).classify(point.box()), Overlap::kOutside);
        }
    }
}

}  // namespace
}  // namespace range3d::testing
