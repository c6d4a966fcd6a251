// Corrects a table's estimated rows once its paths are made, and before any join or sort uses them.
#pragma once

#include "server/pg.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace range3d {

// By what its indexes have counted.
void correct_rows(PlannerInfo* root, RelOptInfo* table);

// A scan that filters by a box, and hopes to stop early, takes its matches to be spread evenly.
// This charges it for the rows before the first. A generic plan's box may even be empty.
void charge_for_late_matches(PlannerInfo* root, RelOptInfo* table);

}  // namespace range3d
