// VACUUM gives free space at the end of the file back, as it does for a table.
//
// That needs an exclusive lock on the index, which keeps a standby's scans from reading past the
// new end. A standby holds such a lock until the commit, so the cut is the last thing that VACUUM
// does.
#pragma once

#include "storage/page.h"

namespace range3d {

// Not in a parallel worker, which cannot log the lock, nor where the table's options forbid it.
bool may_shrink(Relation index);

// Call it before dead entries are merged away. If most of those that VACUUM has removed were added
// since the last one, the index will soon need all of its present extents again. Otherwise zero.
uint32 extents_wanted_again(Relation index, double removed_entries);

// If the file is mostly free, merges the runs at its end into the space before them.
void move_runs_forward(Relation index, uint32 wanted_extents, uint64 max_entries);

// Does nothing if the space will soon be needed, or if the index stays in use.
void shrink_file_at_commit(Relation index, uint32 wanted_extents);

}  // namespace range3d
