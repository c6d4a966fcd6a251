// Lemma 4 and Theorem 1 give the range tree on z, under a binary reduction on y if y is two-sided.
// Both end in guided sets.
//
// A z-node answers for the slabs that a query covers whole, and leaves the two that it cuts to
// their children. No two slabs share a z, so one with a single z is never cut and has no child.
//
//   links: | its priority search tree | each slab's child |
//   keys:  | each slab's least z and greatest z |
#pragma once

#include "core/guarantee/parameters.h"
#include "core/tree/step.h"

namespace range3d {

// The set must not be empty, and remains usable.
Link build_guaranteed_range_tree(GuaranteeContext& context, EntrySet& set, Sides shape);

// Reports a node of the wrong form.
size_t slabs_of_guaranteed_z_node(const TreeNode& node);

void expand_guaranteed_z_node(const TreeNode& node, const Step& step, const Box& query,
                              Vec<Step>& out);

}  // namespace range3d
