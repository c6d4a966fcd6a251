// Heavyweight locks on runs. Whoever writes, merges or sweeps a run holds its lock; scans and
// appends take none. An error releases the lock, which is how abandoned work is recognized.
//
// In pg_locks they appear as tuple locks on the index, with the run as the page.
#pragma once

#include "storage/page.h"

namespace range3d {

// No page may be locked. Nor may another run, so that waits cannot deadlock.
void lock_run(Relation index, RunId id);

// Also false if this backend holds the lock already.
bool try_lock_run(Relation index, RunId id);

void unlock_run(Relation index, RunId id);

// Takes the next id and locks it.
RunId begin_run(Relation index);

}  // namespace range3d
