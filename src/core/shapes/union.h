// A union is the shape of a condition with ANY: the boxes of all its values.
#pragma once

#include "core/base/region.h"
#include "core/shapes/box_list.h"

namespace range3d {

class Union final : public Shape {
public:
    // Of a region with a shape, it keeps only the box.
    void add(const Region& region) {
        if (region.box.empty()) return;
        Box sure = region.shape == nullptr ? region.sure : Box::nothing();
        sure.intersect(region.box);
        boxes_.add(region.box);
        if (!sure.empty()) sure_.add(sure);
        hull_.extend(region.box);
        is_exact_ = is_exact_ && sure == region.box;
    }

    // Comes after the last add(), and before all else.
    void prepare() {
        boxes_.simplify_and_arrange();
        if (!is_exact_) sure_.arrange();
    }

    const BoxList& boxes() const { return boxes_; }
    const Box& hull() const { return hull_; }
    bool is_exact() const { return is_exact_; }

    Overlap classify(const Box& box) const override {
        if (!boxes_.overlaps(box)) return Overlap::kOutside;
        const BoxList& sure = is_exact_ ? boxes_ : sure_;
        return sure.find(box) < sure.size() ? Overlap::kInside : Overlap::kAcross;
    }

private:
    BoxList boxes_;
    BoxList sure_;
    Box hull_ = Box::nothing();
    bool is_exact_ = true;
};

}  // namespace range3d
