// A probe is a rectangle, often a point, that measures its distance from boxes and edges. All
// distances are squared, and right to within rounding at the scale of their coordinates.
#pragma once

#include "core/shapes/band.h"
#include "core/shapes/edge_tree.h"

namespace range3d {

class Probe {
public:
    explicit Probe(const Rectangle& rectangle)
        : rectangle_(rectangle),
          middle_({(rectangle.x.lo + rectangle.x.hi) / 2, (rectangle.y.lo + rectangle.y.hi) / 2}),
          is_point_(rectangle.x.lo == rectangle.x.hi && rectangle.y.lo == rectangle.y.hi) {
        if (is_point_) return;
        half_ = {half_of(rectangle.x), half_of(rectangle.y)};
        radius_ = std::sqrt(half_.x * half_.x + half_.y * half_.y);
    }

    explicit Probe(Vertex point) : Probe(Rectangle{{point.x, point.x}, {point.y, point.y}}) {}

    bool is_point() const { return is_point_; }

    // It lies within the radius of its middle.
    Vertex middle() const { return middle_; }
    double radius() const { return radius_; }

    double square_to(const Rectangle& box) const {
        const double x = gap_between(rectangle_.x, box.x);
        const double y = gap_between(rectangle_.y, box.y);
        return x * x + y * y;
    }

    // Unless it is a point, this is a lower bound.
    double square_to(Vertex from, Vertex to) const {
        const Vertex edge = {to.x - from.x, to.y - from.y};
        const Vertex offset = {middle_.x - from.x, middle_.y - from.y};
        const double length_square = edge.x * edge.x + edge.y * edge.y;
        if (is_point_) {
            const double along = offset.x * edge.x + offset.y * edge.y;
            const double share = along > 0 ? std::min(along / length_square, 1.0) : 0;
            const Vertex gap = {offset.x - share * edge.x, offset.y - share * edge.y};
            return gap.x * gap.x + gap.y * gap.y;
        }
        // The greater of the distances from the edge's box and from its line.
        const double to_box = square_to({{std::min(from.x, to.x), std::max(from.x, to.x)},
                                         {std::min(from.y, to.y), std::max(from.y, to.y)}});
        const double across = std::fabs(edge.x * offset.y - edge.y * offset.x) -
                              std::fabs(edge.x) * half_.y - std::fabs(edge.y) * half_.x;
        return across > 0 ? std::max(to_box, across * (across / length_square)) : to_box;
    }

private:
    static double gap_between(Interval a, Interval b) {
        return std::max(std::max(a.lo - b.hi, b.lo - a.hi), 0.0);
    }

    // With room for the rounding of its own coordinates, which may dwarf an edge's.
    static double half_of(Interval side) {
        return (side.hi - side.lo) / 2 + kRounding * (std::fabs(side.lo) + std::fabs(side.hi));
    }

    Rectangle rectangle_;
    Vertex middle_;
    bool is_point_;
    Vertex half_ = {0, 0};
    double radius_ = 0;
};

}  // namespace range3d
