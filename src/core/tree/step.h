// A step is a place that a search of either layout has yet to go.
#pragma once

#include "core/format/run_header.h"

namespace range3d {

// A node or data page still to be visited.
struct Step {
    Link link;
    Key z_lo = 0;  // the part of the query that this step answers for
    Key z_hi = kMaxKey;
    Layer layer;
    uint8_t first_slab = 0;  // in a priority search tree, the slabs that this part covers
    uint8_t last_slab = 0;
    AxisSet trimmed = 0;  // the axes on which the link's box is cut down to this step's part

    bool is_data_page() const { return link.to.kind == NodeKind::kDataPage; }
    Query part_of(Query query) const {
        query.box.clip(kZ, z_lo, z_hi);
        if (trimmed != 0) query.box.intersect(link.box);
        return query;
    }

    // For a data page, which then answers only for what lies in the box.
    void trim_to(const Box& box) {
        trimmed |= box.axes_cutting(link.box);
        link.box.intersect(box);
    }

    // Appends a step like this one along a link of its node, if that reaches the query.
    void follow(const TreeNode& node, const Link& child, const Box& query, Vec<Step>& out) const {
        if (!child.reaches(query)) return;
        out.push_back(*this);
        out.back().link = {child.box, node.follow(child)};
    }
};

}  // namespace range3d
