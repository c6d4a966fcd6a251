// A link list is a node without keys. Both layouts keep a small set's data pages under such.
#pragma once

#include "core/build/build_context.h"

namespace range3d {

// The most that one node holds.
size_t max_links(const BuildContext& context);

// One node over the links, unless there are more than it can hold. Overwrites them.
Link link_together(BuildContext& context, Vec<Link>& links);

}  // namespace range3d
