// A route is a way through a run's trees. Each finds every match once, at its own cost in pages.
#pragma once

#include "core/tree/step.h"

namespace range3d {

struct Route {
    // Range tree nodes above this layer answer from their children, those in it by themselves.
    Layer layer;

    // The paper's way: a z-node answers only for the slabs that the query covers whole, where the
    // priority sets can work, and passes the two cut ends to its children.
    bool pass_cut_slabs = false;

    // For a reader that needs extras, which those sets lack.
    bool skip_priority_sets = false;

    // Through the guaranteed structure instead of any layer. The run must have one.
    bool is_guaranteed = false;

    bool operator==(const Route&) const = default;
};

constexpr Route kGuaranteedRoute = {{}, false, false, true};

struct RankedRoute {
    Route route;
    double cost;  // in pages, estimated as if the axes were independent
};

// The share of a run's entries that a query covers on each axis.
using AxisShares = std::array<double, kAxes>;

// The run must have layers.
AxisShares shares_of(const RunHeaderPage& run, const Box& query);

double estimate_matches(const RunHeaderPage& run, const AxisShares& query);

// Fills `out` with a route for each of the run's layers, the most promising first, and returns
// how many there are. `lookups` is how many keys a coarse layer would leave to be looked up.
size_t rank_routes(const RunHeaderPage& run, const AxisShares& query, double lookups,
                   RankedRoute (&out)[kMaxLayers]);

// The same for a region, by whether its matches must have their keys.
size_t rank_routes(const RunHeaderPage& run, const Region& region, bool needs_keys,
                   RankedRoute (&out)[kMaxLayers]);

// What the best route is expected to read.
double estimate_data_pages(const RunHeaderPage& run, const AxisShares& query);

// Appends the steps that follow from the step's node, in order. False if it is no node of the
// layers.
bool expand_layered_node(const TreeNode& node, const Step& step, Route route, const Query& query,
                         Vec<Step>& out);

}  // namespace range3d
