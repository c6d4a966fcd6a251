// Lemma 3 is the priority search tree of a z-node, for queries that cover its slabs whole.
//
// It is a tree on x. Each node v takes out of its entries the set S_v: the B of each slab that lie
// furthest towards the open side of y. S_v is stored with v's parent:
//
//   links: | D: a guided set of the children's S | what remains below each child |
//   keys:  | the axes open below | D': for each child, which slabs have entries below it, and
//            each slab's cut-off |
//
// A cut-off is the furthest y, oriented, that remains below the child. A query goes down only if it
// admits a cut-off, and then matches all B entries that the child has in that slab (Fact 1).
//
// The paper's E_v, which answers for S_v alone, is the D of a node above the root that has the root
// as its one child. Lower nodes need none, as their parent's D is searched anyway. A remainder that
// is a small set ends the tree.
#pragma once

#include "core/guarantee/parameters.h"
#include "core/tree/step.h"

namespace range3d {

// `slab_starts` holds the z at which each slab after the first begins. The set remains usable.
Link build_guaranteed_priority_tree(GuaranteeContext& context, EntrySet& set, Sides shape,
                                    std::span<const Key> slab_starts);

// D' of one node.
class CutOffTable {
public:
    // Reports a node of the wrong form.
    explicit CutOffTable(const TreeNode& node);

    // The same table in a copy of the node's keys.
    CutOffTable over(std::span<const Key> keys) const {
        CutOffTable table = *this;
        table.keys_ = keys;
        return table;
    }

    size_t slabs() const { return slabs_; }

    // Whether the child may have an entry of the slab below it that lies within the box on y.
    bool admits(size_t child, size_t slab, const Box& box) const;

private:
    std::span<const Key> keys_;
    size_t slabs_;
};

void expand_guaranteed_priority_node(const TreeNode& node, const Step& step, const Box& query,
                                     Vec<Step>& out);

}  // namespace range3d
