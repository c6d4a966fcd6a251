// Runs have heavyweight locks. Scans and appends take none. An error releases them, which is how
// abandoned work is recognized.
//
// In pg_locks they appear as tuple locks on the index, with the run as the page: tuple 0 is the
// run's own lock, and tuple 1 the lock on its dead marks.
#pragma once

#include "storage/metapage.h"

extern "C" {
#include "storage/lockdefs.h"
}

namespace range3d {

// Whoever writes or merges a run holds its lock. For a wait, no page may be locked. Nor may another
// run, so that waits cannot deadlock.
void lock_run(Relation index, RunId id);

// Also false if this backend holds the lock already.
bool try_lock_run(Relation index, RunId id);

void unlock_run(Relation index, RunId id);

// A hint, which gets in nobody's way.
bool is_run_locked(Relation index, RunId id);

// Locks all and updates the slots, or locks none because one is taken or no longer listed.
bool try_lock_listed_runs(Relation index, std::span<RunSlot> slots);

// Takes the next id and locks it.
RunId begin_run(Relation index);

// A sweep holds a run's marks exclusively, and whoever needs them to stand still shares them. Those
// of kNoRun stand for the end of a bulk delete.
void lock_marks(Relation index, RunId id, LOCKMODE mode);
bool try_lock_marks(Relation index, RunId id, LOCKMODE mode);
void unlock_marks(Relation index, RunId id, LOCKMODE mode);

}  // namespace range3d
