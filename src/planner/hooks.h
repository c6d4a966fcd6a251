// The planner's hooks let range3d change what it learns of a table with such an index.
#pragma once

namespace range3d {

// Once, when the library is loaded. Opening an index does that before the hook's turn comes, so it
// serves a connection's first query too.
void install_planner_hooks();

}  // namespace range3d
