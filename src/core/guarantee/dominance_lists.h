// Lemma 1 answers dominance queries on a small set by a ladder of boundaries: t = B, 4B, 16B...
//
// A query that dominates a corner of some boundary finds its matches in that corner's list of at
// most 3t entries. If it dominates no corner of the boundary before, it has t/4 matches to pay.
//
// A corner needs no list if the small set's own pages serve nearly as well, which is to say that
// few of them reach into its orthant. Such corners are left out. The rest form a chain of nodes,
// with the boundaries in order:
//
//   links: | next node | each corner's dominance list |
//   keys:  | the boundary's allowance of own pages | the axes open below | each corner's x, y, z |
//
// The first link always has the box of all the entries. Corners are in oriented keys.
#pragma once

#include "core/guarantee/parameters.h"

namespace range3d {

constexpr size_t kLadderRatio = 4;

// How many of its own pages a small set may read in place of a list of the first boundary.
constexpr size_t kFirstAllowance = 8;

// `own_pages` hold the entries, and perhaps others outside their `box`. Leads nowhere if those
// pages serve every query.
Link build_dominance_lists(GuaranteeContext& context, std::span<const Entry> entries,
                           const Box& box, Sides shape, std::span<const Link> own_pages);

// One node of the chain.
class BoundaryNode {
public:
    explicit BoundaryNode(const TreeNode& node);

    const Link& next() const { return links_[0]; }
    uint64_t allowance() const { return keys_[0]; }
    size_t corners() const { return links_.size() - 1; }
    const Link& list(size_t corner) const { return links_[1 + corner]; }

    // The positions that dominate the corner.
    Box orthant(size_t corner) const;

private:
    std::span<const Link> links_;
    std::span<const Key> keys_;
};

}  // namespace range3d
