// A parallel build shares its trees among parallel workers.
#pragma once

#include "am/index_build.h"

namespace range3d {

// False, with nothing done, if PostgreSQL has no shared memory for it.
bool build_in_parallel(IndexBuild& build, int workers);

}  // namespace range3d
