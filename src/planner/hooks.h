// Beside estimate_cost(), the planner comes to range3d by hooks.
#pragma once

namespace range3d {

// Once, when the library is loaded. Opening an index does that in time for all hooks but the one
// around the whole planner, which misses a connection's first query.
void install_planner_hooks();

}  // namespace range3d
