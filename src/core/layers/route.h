// Routes: the ways through a run's trees. Each finds every match once, at its own cost in pages.
#pragma once

#include "core/format/run_header.h"

namespace range3d {

struct Route {
    // Range tree nodes above this layer answer from their children, those in it by themselves.
    Layer layer;

    // The paper's way: a z-node answers only for the slabs that the query covers whole, where the
    // priority sets can work, and passes the two cut ends to its children.
    bool pass_cut_slabs = false;
};

struct RankedRoute {
    Route route;
    double data_pages;  // estimated as if the axes were independent
};

// Fills `out` with a route for each of the run's layers, the most promising first, and returns
// how many there are.
size_t rank_routes(const RunHeaderPage& run, const Box& query, RankedRoute (&out)[kMaxLayers]);

// What the best route is expected to read for a query that covers these shares of the entries on
// each axis.
double estimate_data_pages(const RunHeaderPage& run, const double (&query_share)[kAxes]);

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

// Reads the step's node and appends the steps that follow from it, in order.
void expand_step(PageSource& source, const Step& step, Route route, const Query& query,
                 Vec<Step>& out);

}  // namespace range3d
