// A rival is a GiST or SP-GiST index on the same column, which must not win on a worse estimate.
//
// PostgreSQL prices those by their rows alone, as if a thin box read no more pages than a cube, and
// guesses the rows. Where range3d could do all of the same scan, they are priced no lower than
// that.
#pragma once

#include "paths/cost.h"

namespace range3d {

ScanCost price_rival(PlannerInfo* root, IndexPath* theirs, double loop_count, TableCounts& table);

}  // namespace range3d
