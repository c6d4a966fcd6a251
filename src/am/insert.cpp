#include "am/routines.h"
#include "classes/columns.h"
#include "storage/insert_buffer.h"
#include "upkeep/merge_policy.h"

extern "C" {
#include "miscadmin.h"
#include "storage/latch.h"
#include "storage/predicate.h"
#include "utils/wait_event.h"
}

namespace range3d {
namespace {

// The first to finish frees slots.
void wait_for_merges() {
    constexpr long kRetryMilliseconds = 10;
    WaitLatch(MyLatch, WL_LATCH_SET | WL_TIMEOUT | WL_EXIT_ON_PM_DEATH, kRetryMilliseconds,
              PG_WAIT_EXTENSION);
    ResetLatch(MyLatch);
    CHECK_FOR_INTERRUPTS();
}

}  // namespace

bool insert_row(Relation index, Datum* values, bool* is_null, ItemPointer tid, Relation heap,
                IndexUniqueCheck check_unique, bool index_unchanged, IndexInfo* info) {
    const Entry entry = Columns::of(index).entry_of(values, is_null, *tid);
    AppendOutcome outcome = AppendOutcome::kAppended;
    while ((outcome = append_entry(index, entry)) == AppendOutcome::kNoRoomForRun) {
        if (!merge_for_room(index)) wait_for_merges();
    }
    // PostgreSQL checks only before the insert, and would miss a scan that ran since.
    CheckForSerializableConflictIn(index, nullptr, InvalidBlockNumber);
    if (outcome == AppendOutcome::kAppendedAfterFull) merge_after_insert(index);
    return false;
}

}  // namespace range3d
