// A reduction turns a two-sided axis into one-sided ones, for Lemma 2 within a small set, and
// Theorem 1 on y.
//
// A binary tree splits the axis. Where a query spans a split, it is open above in the lower half
// and open below in the upper one, so each half has a structure for that side.
//
//   links: | lower half's side | upper half's side | lower subtree | upper subtree |
//   keys:  | axis |
//
// The halves share no key, and each link has its half's box even if it leads nowhere. The nodes of
// log B levels are written together, so that a descent reads O(log_B N) pages.
#pragma once

#include "core/guarantee/parameters.h"

namespace range3d {

class ReductionBuilder {
public:
    ReductionBuilder(GuaranteeContext& context, int axis, Sides shape)
        : context_(context), axis_(axis), shape_(shape) {}

    // `box` is tight around the set, which remains usable.
    Link build(EntrySet& set, const Box& box);

protected:
    // Whether the set ends the tree, and then what answers two-sided queries on it.
    virtual bool is_leaf(const EntrySet& set, const Box& box) const = 0;
    virtual Link build_leaf(EntrySet& set, const Box& box, Sides shape) = 0;

    // The shape is one-sided on the axis.
    virtual Link build_side(EntrySet& set, const Box& box, Sides shape) = 0;

    GuaranteeContext& context_;

private:
    static constexpr size_t kWritten = SIZE_MAX;

    struct Subtree {
        Link link;
        size_t waiting = kWritten;  // or its root's place in waiting_
    };

    struct WaitingNode {
        Link sides[2];
        Subtree subtrees[2];
        Link written;
    };

    Subtree build_subtree(EntrySet& set, const Box& box, int level);
    Key choose_cut(EntrySet& set, const Box& box) const;
    Link write_waiting(size_t first);

    int axis_;
    Sides shape_;
    Vec<WaitingNode> waiting_;
};

constexpr size_t kReductionLinks = 4;

// The node's axis. Reports a node of the wrong form.
int axis_of_reduction(const TreeNode& node);

// The one or two links that answer the query between them, or none. Returns their number.
size_t follow_reduction(const TreeNode& node, const Box& query, Link (&out)[2]);

}  // namespace range3d
