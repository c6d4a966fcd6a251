// Gives free space at the end of the file back, as VACUUM does for a table.
//
// That needs an exclusive lock on the index, which keeps a standby's scans from reading past the
// new end. A standby holds such a lock until the commit, so the cut is the last thing that VACUUM
// does.
#pragma once

#include "storage/page.h"

namespace range3d {

// Not in a parallel worker, which cannot log the lock, nor where the table's options forbid it.
bool may_shrink(Relation index);

// How many times its present entries the index will soon hold again: more than 1 if VACUUM has
// removed some, and yet about as many are left as there were the last time.
double expected_growth(Relation index, double removed_entries);

// If the file is mostly free, merges the runs at its end into the space before them.
void move_runs_forward(Relation index, double growth, uint64 max_entries);

// Does nothing if the space will soon be needed again, or if the index stays in use.
void shrink_file_at_commit(Relation index, double growth);

}  // namespace range3d
