// This hook refuses an index's columns as its catalog rows are made. The build would be too late
// for a concurrent one, which has committed them by then, and never comes for a partitioned one.
// ALTER INDEX is checked too, as its options are parsed without the index.
#pragma once

namespace range3d {

// Once, when the library is loaded, which naming the access method does.
void install_definition_check();

}  // namespace range3d
