// The ridge sweep of the paper's section 5 finds the t-approximate boundary of a set of points.
//
// A point dominates another if none of its coordinates is less. The boundary is given by its
// inward corners, of which there are O(1 + n/t), such that
//   - each is dominated by at most 3t of the points, and
//   - every position that fewer than t points dominate dominates a corner.
// docs/guarantee.md has the proof.
#pragma once

#include <span>

#include "core/base/keys.h"

namespace range3d {

// No two points share a coordinate. The i-th point has z = i.
struct RankedPoint {
    uint32_t x;
    uint32_t y;
};

using Corner = std::array<uint32_t, kAxes>;

constexpr size_t kBoundaryThickness = 3;

class CornerVisitor {
public:
    // `dominating` holds the z of every point that dominates the corner.
    virtual void visit_corner(Corner corner, std::span<const uint32_t> dominating) = 0;
};

// t must be at least 2.
void sweep_boundary(std::span<const RankedPoint> points, size_t t, CornerVisitor& visitor);

}  // namespace range3d
