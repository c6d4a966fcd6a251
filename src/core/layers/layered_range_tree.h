// In the range trees on y and z, every node holds its entries twice: in a structure of its own, and
// divided among its children. Where the two levels add up to the depth, a small set stands instead.
//
//   y-node links: | its z-tree | children in y order |
//   z-node links: | its priority search tree | children, or slabs, in z order |
//   z-node keys:  | the z at which each slab after the first begins |
//
// At levels (1, 1) a rod node holds them once more, for boxes that are long in x:
//
//   rod node links: | the z-node or small set | a small set that is not cut on x |
#pragma once

#include "core/build/build_context.h"

namespace range3d {

// The branches under a run's root that one of several builders has written. Plain data, so that
// it can pass through shared memory.
struct RootBranches {
    Link priority_tree;
    Link z_children[kMaxParts];
    Link y_children[kMaxParts];
    Key slab_starts[kMaxParts];
};

// Builders that are given the same input and memory divide the branches without talking.
struct BuildShare {
    size_t index = 0;
    size_t count = 1;
};

// Consumes the set.
void build_root_branches(BuildContext& context, EntrySet set, BuildShare share, RootBranches& out);

// Adds the branches of another builder to those of the first.
void gather_root_branches(RootBranches& into, const RootBranches& from);

Link build_root(BuildContext& context, uint64_t entries, const RootBranches& branches);

}  // namespace range3d
