// A degree box is a range of longitudes and latitudes, for keys that are degrees on x and y. Those
// may be out of range, and then stand for other places. So its parts are the range itself, a copy
// to either side, and whatever is farther out.
#pragma once

#include "core/base/distance.h"
#include "core/base/region.h"

namespace range3d {

class DegreeBox final : public Shape {
public:
    // Its longitudes must lie between -360 and 360. `within` narrows it, and may be null.
    DegreeBox(const Rectangle& range, const Shape* within) : within_(within) {
        constexpr double kTurn = 360;
        constexpr double kPole = 90;
        const double past_pole = std::nextafter(kPole, kTurn);
        const Interval latitudes = {std::max(range.y.lo, -kPole), std::min(range.y.hi, kPole)};
        for (const double shift : {-kTurn, 0.0, kTurn})
            add({range.x.lo + shift, range.x.hi + shift}, latitudes);
        add({-HUGE_VAL, -kTurn}, latitudes);
        add({kTurn, HUGE_VAL}, latitudes);
        add({-HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, -past_pole});
        add({-HUGE_VAL, HUGE_VAL}, {past_pole, HUGE_VAL});
    }

    Box bounds() const { return bounds_; }
    std::span<const Box> parts() const override { return {parts_, count_}; }

    Overlap classify(const Box& box) const override {
        return within_ != nullptr ? within_->classify(box) : Overlap::kInside;
    }

private:
    void add(Interval x, Interval y) {
        Box& part = parts_[count_++] = Box::everything();
        part.clip(kX, first_equal_key(x.lo), last_equal_key(x.hi));
        part.clip(kY, first_equal_key(y.lo), last_equal_key(y.hi));
        if (!part.empty()) bounds_.extend(part);
    }

    const Shape* within_;
    Box parts_[7];
    size_t count_ = 0;
    Box bounds_ = Box::nothing();
};

}  // namespace range3d
