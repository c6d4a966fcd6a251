// Small sets end every recursion. One is cut into data pages by median splits, and its node links
// to each page with a tight box. A larger set, such as a whole run of depth 0, becomes a tree of
// such nodes: a packed kd-tree.
#pragma once

#include "core/build/build_context.h"

namespace range3d {

// Consumes the set.
Link build_small_set(BuildContext& context, EntrySet set, Layer layer);

}  // namespace range3d
