// This shape holds all that a nearest search could find within some distance of its target. It
// takes in a little more than that, so its region must be sure of nothing.
#pragma once

#include "core/base/target.h"

namespace range3d {

class NearTarget final : public Shape {
public:
    NearTarget(const Target& target, double distance)
        : target_(target), limit_(float_key(distance)) {}

    Box bounds() const { return target_.surroundings(limit_).box; }

    Overlap classify(const Box& box) const override {
        if (target_.distance_to(box) > limit_) return Overlap::kOutside;
        AxisSet wide = 0;
        for (int axis = 0; axis < kAxes; axis++)
            wide |= target_.measures(axis) && box.lo[axis] != box.hi[axis] ? axis_bit(axis) : 0;
        for (AxisSet high = 0; wide != 0 && high <= wide; high++) {
            Entry corner = {};
            for (int axis = 0; axis < kAxes; axis++)
                corner.key[axis] = (high & axis_bit(axis)) != 0 ? box.hi[axis] : box.lo[axis];
            if (target_.distance_to(corner, limit_) > limit_) return Overlap::kAcross;
        }
        return Overlap::kInside;
    }

private:
    Target target_;
    Key limit_;
};

}  // namespace range3d
