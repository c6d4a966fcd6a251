// A merge replaces runs and full buffers by one run of their live entries. Scans, inserts and
// VACUUM do not wait for it, and until its one change to the metapage it has changed nothing that
// they see.
#pragma once

#include "storage/metapage.h"

namespace range3d {

enum class MergeReason : uint8 { kGrowth, kTidying };

// The caller has locked the inputs and read their slots afterwards. Unlocks them.
void merge_runs(Relation index, std::span<const RunSlot> inputs, MergeReason reason);

// Merges all that is in the index when it is called, waiting for merges under way.
void compact_index(Relation index);

}  // namespace range3d
