// A vicinity is the shape of a figure's area and all within a radius of it: a polygon if the radius
// is zero, and a corridor if the figure is a line.
#pragma once

#include "core/shapes/figure.h"

namespace range3d {

class Vicinity final : public Shape {
public:
    // The radius must be below kMaxLength. Places within `tolerance` of an edge are in doubt, as
    // are those within the figure's own error.
    Vicinity(const Figure& figure, double radius, double tolerance = 0)
        : figure_(&figure),
          error_(figure.error() + tolerance),
          radius_(Band::around(radius, error_)),
          has_radius_(radius > 0) {}

    Box bounds() const {
        Box box = Box::everything();
        for (const int axis : {kX, kY}) {
            const Interval side = within_distance(
                axis == kX ? figure_->bounds().x : figure_->bounds().y, radius_.outer);
            box.clip(axis, first_equal_key(side.lo), last_equal_key(side.hi));
        }
        return box;
    }

    AxisSet outline_axes() const override { return axis_bit(kX) | axis_bit(kY); }

    Overlap classify(const Box& box) const override {
        const Probe probe(rectangle_of(box));
        const Figure::Cover cover = figure_->cover_of(probe.middle(), error_);
        // A box that no ring touches has the same rings around all its points.
        const bool may_touch_ring = probe.is_point() ? cover.may_touch_ring : figure_->has_area();
        if (cover.is_tangled || (may_touch_ring && figure_->has_edge_within(probe, error_)))
            return Overlap::kAcross;
        if (cover.is_in_area) return Overlap::kInside;
        if ((figure_->has_area() && !has_radius_) ||
            !figure_->has_edge_within(probe, radius_.outer))
            return Overlap::kOutside;

        const double room = radius_.inner - probe.radius();
        return room > 0 && figure_->has_facing_edge_within(probe.middle(), cover, room)
                   ? Overlap::kInside
                   : Overlap::kAcross;
    }

    size_t sift(std::span<Entry> entries) const override { return sift_by(*this, entries); }

private:
    const Figure* figure_;
    double error_;
    Band radius_;
    bool has_radius_;
};

}  // namespace range3d
