// A target is what a nearest search measures entries and boxes from.
#pragma once

#include <optional>

#include "core/base/distance.h"
#include "core/base/region.h"

namespace range3d {

// Distances are handled as their keys, so that NaN follows Infinity as it does in SQL.
constexpr Key kNaNDistance = float_key(__builtin_nan(""));
constexpr Key kNullDistance = kMaxKey;

inline Rectangle rectangle_of(const Box& box, int x_axis = kX) {
    return {{float_of(box.lo[x_axis]), float_of(box.hi[x_axis])},
            {float_of(box.lo[x_axis + 1]), float_of(box.hi[x_axis + 1])}};
}

// What a target is within its box, on two neighbouring axes.
class Outline {
public:
    // A lower bound, also on what it gives for any part of the rectangle. Of one that is above the
    // limit, it may tell only that. The distance to the target's box counts if that is greater.
    virtual double distance_to(const Rectangle& rectangle, double limit) const = 0;
};

// A box, often a point. As it is made, everything is at distance 0 from it.
struct Target {
    Interval sides[kAxes] = {{-HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, HUGE_VAL}};
    AxisSet axes = 0;  // whose keys are measured, all kFloat; on the others an entry lies at 0
    bool is_null = false;
    double least_distance = 0;         // of all, if it measures no axis
    const Outline* outline = nullptr;  // on the first two of those axes

    static Target point(const std::array<double, kAxes>& position) {
        Target target;
        for (int axis = 0; axis < kAxes; axis++)
            target.measure(axis, {position[axis], position[axis]});
        return target;
    }

    void measure(int axis, Interval side) {
        sides[axis] = side;
        axes |= axis_bit(axis);
    }
    bool measures(int axis) const { return (axes & axis_bit(axis)) != 0; }

    // Of a distance above the limit, it may tell only that.
    Key distance_to(const Entry& entry, Key limit = kMaxKey) const {
        if (is_null || (entry.nulls() & axes) != 0) return kNullDistance;
        if (axes == 0) return float_key(least_distance);
        double gap[kAxes];
        for (int axis = 0; axis < kAxes; axis++) {
            const double value = measures(axis) ? float_of(entry.key[axis]) : 0;
            // In this order, the NaN of two equal infinities is kept.
            gap[axis] = std::max(std::max(value - sides[axis].hi, sides[axis].lo - value), 0.0);
        }
        return outline != nullptr ? outline_key(Box::around(entry), length_key(gap), limit)
                                  : length_key(gap);
    }

    // No entry in the box is nearer.
    Key distance_to(const Box& box) const {
        if (is_null) return kNullDistance;
        if (axes == 0) return float_key(least_distance);
        double gap[kAxes];
        for (int axis = 0; axis < kAxes; axis++) {
            const double lo = measures(axis) ? float_of(box.lo[axis]) : 0;
            const double hi = measures(axis) ? float_of(box.hi[axis]) : 0;
            if (lo != lo || sides[axis].lo != sides[axis].lo) return kNaNDistance;
            gap[axis] = sides[axis].hi < lo ? lo - sides[axis].hi : 0;
            if (sides[axis].lo > hi) gap[axis] = sides[axis].lo - hi;
        }
        return outline != nullptr ? outline_key(box, length_key(gap), kMaxKey) : length_key(gap);
    }

    // The point of a box that is nearest, unless the box has points on both sides of `horizon`.
    // There must be no outline.
    std::optional<Entry> stand_in(const Box& box, uint64_t tag, Key horizon) const {
        Entry nearest = {{box.lo[kX], box.lo[kY], box.lo[kZ]}, tag};
        Entry farthest = nearest;
        for (int axis = 0; axis < kAxes; axis++) {
            if (!measures(axis)) continue;
            const double lo = float_of(box.lo[axis]);
            const double hi = float_of(box.hi[axis]);
            if (!std::isfinite(lo) || !std::isfinite(hi)) return std::nullopt;
            nearest.key[axis] =
                std::max(box.lo[axis], std::min(float_key(sides[axis].lo), box.hi[axis]));
            if (hi - sides[axis].hi > sides[axis].lo - lo) farthest.key[axis] = box.hi[axis];
        }
        if (distance_to(nearest) <= horizon && distance_to(farthest) > horizon) return std::nullopt;
        return nearest;
    }

    // Holds every entry whose distance is at most this finite one.
    Query surroundings(Key distance) const {
        Query query;
        if (is_null) query.box = Box::nothing();
        if (outline != nullptr) distance = std::min(distance + kRoundingSteps, kInfinityKey);
        for (int axis = 0; axis < kAxes; axis++) {
            if (!measures(axis)) continue;
            const Interval side = within_distance(sides[axis], float_of(distance));
            query.require_range(axis, first_equal_key(side.lo), last_equal_key(side.hi));
        }
        return query;
    }

private:
    // By so many doubles, an outline's way to compute a length may fall short of vector_length().
    static constexpr Key kRoundingSteps = 16;

    // A box that also holds entries without a place reaches to NaN.
    Key outline_key(const Box& box, Key to_sides, Key limit) const {
        if (to_sides > kInfinityKey) return to_sides;
        const Key least = std::max(to_sides - kRoundingSteps, float_key(0.0));
        const Rectangle rectangle = rectangle_of(box, std::countr_zero(axes));
        if (least > limit || !std::isfinite(rectangle.x.hi - rectangle.x.lo) ||
            !std::isfinite(rectangle.y.hi - rectangle.y.lo))
            return least;
        const double length =
            outline->distance_to(rectangle, float_of(std::min(limit, kInfinityKey)));
        return std::max(least, float_key(length));
    }

    static Key length_key(const double (&gap)[kAxes]) {
        const double length = vector_length(gap[kX], gap[kY], gap[kZ]);
        return length == length ? float_key(length) : kNaNDistance;
    }
};

}  // namespace range3d
