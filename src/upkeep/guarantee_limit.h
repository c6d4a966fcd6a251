// A limit keeps a guarantee from filling the disk: no run gets one if its predicted size is above
// the index's guarantee_limit_mb.
#pragma once

#include "storage/options.h"

namespace range3d {

// For a build: raises if the run would be too large.
void refuse_oversized_guarantee(Relation index, uint64 entries, const BuildOptions& options);

// For a merge, whose rows are already in the table: warns and leaves the guarantee out instead.
void drop_oversized_guarantee(Relation index, uint64 entries, BuildOptions& options);

}  // namespace range3d
