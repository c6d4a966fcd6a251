// A BoxShape is what the planner can tell about a box from the expression that computes it.
#pragma once

#include "types/point3d.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace range3d {

struct BoxShape {
    enum class Placement {
        kUnknown,
        kFixed,     // lo and hi are the sides
        kFloating,  // lo and hi are offsets from a place that is unknown
    };

    struct Extent {
        Placement placement = Placement::kUnknown;
        double lo = 0;
        double hi = 0;
    };

    Extent axes[kAxes];

    // The box is null, so nothing matches.
    bool is_null = false;

    // If set, an expression of `source_root` that may have statistics of its own. Floating axes
    // are then offsets from the sides of its boxes.
    Node* source = nullptr;
    PlannerInfo* source_root = nullptr;
};

BoxShape shape_of_box(PlannerInfo* root, Node* box);

// The cube around `center` whose sides lie at `scale` times `radius` from it.
BoxShape shape_around(PlannerInfo* root, Node* center, Node* radius, double scale);

}  // namespace range3d
