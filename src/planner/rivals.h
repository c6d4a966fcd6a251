// Keeps a GiST or SP-GiST index on the same column from winning on a worse estimate.
//
// PostgreSQL prices those by their rows alone, as if a thin box read no more pages than a cube, and
// guesses the rows. Where range3d could do the same scan, they are priced no lower than that.
#pragma once

#include "server/pg.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace range3d {

// For a table that has a range3d index.
void reprice_rivals(RelOptInfo* table);

}  // namespace range3d
