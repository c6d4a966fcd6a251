// A ball is the shape of a radius around a point, or a disc if that has two coordinates.
#pragma once

#include "core/base/region.h"
#include "core/shapes/band.h"

namespace range3d {

class Ball final : public Shape {
public:
    // The center must be finite, and the band below kMaxLength.
    Ball(std::span<const double> center, Band radius) : axes_(center.size()), radius_(radius) {
        std::ranges::copy(center, center_);
    }

    Box bounds() const {
        Box box = Box::everything();
        for (size_t axis = 0; axis < axes_; axis++) {
            const Interval side = within_distance({center_[axis], center_[axis]}, radius_.outer);
            box.clip(static_cast<int>(axis), first_equal_key(side.lo), last_equal_key(side.hi));
        }
        return box;
    }

    Overlap classify(const Box& box) const override {
        double least_square = 0;
        double greatest_square = 0;
        for (size_t axis = 0; axis < axes_; axis++) {
            const double below = center_[axis] - float_of(box.lo[axis]);
            const double above = float_of(box.hi[axis]) - center_[axis];
            const double least = std::min(std::min(below, above), 0.0);
            const double greatest = std::max(below, above);
            least_square += least * least;
            greatest_square += greatest * greatest;
        }
        return radius_.classify_squares(least_square, greatest_square);
    }

    size_t sift(std::span<Entry> entries) const override { return sift_by(*this, entries); }

private:
    double center_[kAxes] = {};
    size_t axes_;
    Band radius_;
};

}  // namespace range3d
