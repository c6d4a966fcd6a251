// When to merge what, and who does it.
//
// Runs merge once together they are several times the largest of them. So every merge multiplies
// the size of an entry's run, which keeps both the number of runs and the writes logarithmic.
#pragma once

#include "storage/metapage.h"

namespace range3d {

// For an inserter that has filled a buffer. Does the small merges that are due and hands a large
// one to a background worker, or does that too if no worker can.
void merge_after_insert(Relation index);

// Does one merge that is due, of any size. False if there is none that others are not doing.
bool merge_once(Relation index);

// Rewrites each run of which too much is dead, unless it is being merged.
void rewrite_sparse_runs(Relation index);

// For VACUUM's cleanup.
void merge_after_vacuum(Relation index);

}  // namespace range3d
