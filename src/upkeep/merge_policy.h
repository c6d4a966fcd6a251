// The policy says who does which merge, and when: an inserting session, VACUUM or a background
// worker.
//
// A session can be cancelled, and would then meet the same merge again. So it takes on only what
// fits its statement_timeout and is smaller than its last failure, and calls a worker for the rest.
#pragma once

#include "storage/metapage.h"

namespace range3d {

// For an inserter that has filled a buffer.
void merge_after_insert(Relation index);

// For an inserter that finds no slot in the metapage. False if it had better wait for a merge
// that is under way.
bool merge_for_room(Relation index);

// For VACUUM's cleanup. Autovacuum's ANALYZE tidies too, as it comes after fewer inserts.
void merge_after_vacuum(const IndexVacuumInfo& vacuum, double removed_entries);

}  // namespace range3d
