#include "core/guarantee/boundary.h"

#include <functional>

#include "core/base/vec.h"

namespace range3d {
namespace {

// The ridge is where the boundary meets the sweep's plane: a staircase, of which each step is kept
// as its inner corner. Between two steps lies an outer corner that at least t points dominate.
struct RidgeStep {
    uint32_t x;
    uint32_t y;
    Vec<uint32_t> dominating;
};

class RidgeSweep {
public:
    RidgeSweep(std::span<const RankedPoint> points, size_t t, CornerVisitor& visitor)
        : points_(points),
          beyond_(static_cast<uint32_t>(points.size())),
          t_(t),
          visitor_(visitor) {}

    void run() {
        ridge_.push_back({0, 0, {}});
        for (uint32_t z = beyond_; z-- > 0;) lower_to(z);
        for (RidgeStep& step : ridge_) report(step, 0);
        ridge_.release();
        patch_.release();
        coordinates_.release();
    }

private:
    void lower_to(uint32_t z) {
        const RankedPoint point = points_[z];
        const RidgeStep* past = std::partition_point(
            ridge_.begin(), ridge_.end(), [&](const RidgeStep& step) { return step.x <= point.x; });
        const auto end = static_cast<size_t>(past - ridge_.begin());
        size_t first = end;
        for (; first > 0 && ridge_[first - 1].y <= point.y; first--) {
            ridge_[first - 1].dominating.push_back(z);
        }
        for (size_t i = end; i-- > first;) {
            if (ridge_[i].dominating.size() == kBoundaryThickness * t_) replace(i, z);
        }
    }

    // The paper walks the whole ridge anew when one step is full. Walking only that step's stretch
    // leaves few enough corners to give each a list of its own.
    void replace(size_t index, uint32_t z) {
        host::check_interrupts();
        RidgeStep full = ridge_[index];
        const uint32_t left_y = index > 0 ? ridge_[index - 1].y : beyond_;
        uint32_t x = index + 1 < ridge_.size() ? ridge_[index + 1].x : beyond_;

        // The outer corners get 1.5t points rather than t, so that even the last step of the walk
        // has t/2 points that its neighbour lacks.
        patch_.clear();
        while (x > full.x && depth_of(full, x, left_y) < t_) {
            const uint32_t y = furthest(full, &RankedPoint::y, {x, full.y}, t_ + t_ / 2);
            x = furthest(full, &RankedPoint::x, {full.x, y}, 2 * t_);
            patch_.push_back(step_at(full, x, y));
        }
        report(full, z);

        const size_t old_size = ridge_.size();
        ridge_.resize(old_size + patch_.size());
        std::memmove(ridge_.data() + index + patch_.size(), ridge_.data() + index + 1,
                     (old_size - index - 1) * sizeof(RidgeStep));
        ridge_.pop_back();
        std::reverse_copy(patch_.begin(), patch_.end(), ridge_.data() + index);
    }

    bool dominates(uint32_t z, uint32_t x, uint32_t y) const {
        return points_[z].x >= x && points_[z].y >= y;
    }

    size_t depth_of(const RidgeStep& within, uint32_t x, uint32_t y) const {
        return static_cast<size_t>(std::count_if(within.dominating.begin(), within.dominating.end(),
                                                 [&](uint32_t z) { return dominates(z, x, y); }));
    }

    // How far a position can move up one axis and still be dominated by `depth` points. It stays
    // where it is if it has fewer.
    uint32_t furthest(const RidgeStep& within, uint32_t RankedPoint::*axis, RankedPoint from,
                      size_t depth) {
        coordinates_.clear();
        for (const uint32_t z : within.dominating) {
            if (dominates(z, from.x, from.y)) coordinates_.push_back(points_[z].*axis);
        }
        if (coordinates_.size() < depth) return from.*axis;
        uint32_t* last = &coordinates_[depth - 1];
        std::nth_element(coordinates_.begin(), last, coordinates_.end(), std::greater<>());
        return *last;
    }

    RidgeStep step_at(const RidgeStep& within, uint32_t x, uint32_t y) const {
        RidgeStep step = {x, y, {}};
        step.dominating.reserve(kBoundaryThickness * t_);
        for (const uint32_t z : within.dominating) {
            if (dominates(z, x, y)) step.dominating.push_back(z);
        }
        return step;
    }

    void report(RidgeStep& step, uint32_t z) {
        visitor_.visit_corner({step.x, step.y, z}, step.dominating.span());
        step.dominating.release();
    }

    std::span<const RankedPoint> points_;
    uint32_t beyond_;  // past every coordinate
    size_t t_;
    CornerVisitor& visitor_;
    Vec<RidgeStep> ridge_;  // x rises and y falls
    Vec<RidgeStep> patch_;
    Vec<uint32_t> coordinates_;
};

}  // namespace

void sweep_boundary(std::span<const RankedPoint> points, size_t t, CornerVisitor& visitor) {
    RidgeSweep(points, t, visitor).run();
}

}  // namespace range3d
