// A shifted shape is one that was made for the first axes, and lies on later ones.
#pragma once

#include "core/base/region.h"

namespace range3d {

class Shifted final : public Shape {
public:
    Shifted(const Shape& shape, int first_axis) : shape_(&shape), first_axis_(first_axis) {}

    Overlap classify(const Box& box) const override {
        Box own = Box::everything();
        std::copy(box.lo + first_axis_, box.lo + kAxes, own.lo);
        std::copy(box.hi + first_axis_, box.hi + kAxes, own.hi);
        return shape_->classify(own);
    }

    bool needs_keys() const override { return shape_->needs_keys(); }

    AxisSet outline_axes() const override {
        return static_cast<AxisSet>(shape_->outline_axes() << first_axis_);
    }

private:
    const Shape* shape_;
    int first_axis_;
};

}  // namespace range3d
