// The priority search tree of a z-node is a tree on x whose leaves are small sets and hold every
// entry. Each inner node repeats the entries highest and lowest in y of each of the z-node's slabs.
// A query whose y bound clears the cut-off of every slab it covers reads that one page instead of
// the subtree; otherwise, in a slab that it covers whole, it has matches to pay for the descent
// (the paper's Fact 1).
//
//   links: | high set | low set | children in x order |
//   keys:  | each slab's high cut-off | each slab's low cut-off |
//
// A cut-off is the y of the most extreme entry that the set lacks.
#pragma once

#include "core/build/build_context.h"
#include "core/tree/slabs.h"

namespace range3d {

enum PriorityEnd : uint8_t { kHighEnd = 0, kLowEnd = 1 };
constexpr size_t kPrioritySets = 2;

// Maps y so that at either end the more extreme key is the greater.
constexpr Key priority_of(Key y, PriorityEnd end) {
    return end == kHighEnd ? y : ~y;
}

// Consumes the set.
Link build_layered_priority_tree(BuildContext& context, EntrySet set, Layer layer,
                                 std::span<const Key> slab_starts);

}  // namespace range3d
