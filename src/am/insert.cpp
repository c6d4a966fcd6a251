#include "am/routines.h"
#include "classes/columns.h"
#include "server/host.h"
#include "server/pause.h"
#include "storage/insert_buffer.h"
#include "upkeep/merge_policy.h"

extern "C" {
#include "storage/predicate.h"
}

namespace range3d {
namespace {

const RowMemory& row_memory_of(IndexInfo* info) {
    if (info->ii_AmCache == nullptr) {
        info->ii_AmCache = new (MemoryContextAlloc(info->ii_Context, sizeof(RowMemory)))
            RowMemory(info->ii_Context);
    }
    return *static_cast<const RowMemory*>(info->ii_AmCache);
}

}  // namespace

bool insert_row(Relation index, Datum* values, bool* is_null, ItemPointer tid, Relation heap,
                IndexUniqueCheck check_unique, bool index_unchanged, IndexInfo* info) {
    const FullEntry entry =
        row_memory_of(info).run([&] { return Columns::of(index).entry_of(values, is_null, *tid); });
    AppendOutcome outcome = AppendOutcome::kAppended;
    while ((outcome = append_entry(index, entry)) == AppendOutcome::kNoRoomForRun) {
        // The first merge to finish frees slots.
        if (!merge_for_room(index)) pause_before_retry();
    }
    // PostgreSQL checks only before the insert, and would miss a scan that ran since.
    CheckForSerializableConflictIn(index, nullptr, InvalidBlockNumber);
    if (outcome == AppendOutcome::kAppendedAfterFull) merge_after_insert(index);
    return false;
}

}  // namespace range3d
