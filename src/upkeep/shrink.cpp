#include "upkeep/shrink.h"

#include <utility>

#include "server/compat.h"
#include "server/pause.h"
#include "storage/insert_buffer.h"
#include "storage/run_lock.h"
#include "upkeep/merge.h"

extern "C" {
#include "access/parallel.h"
#include "access/table.h"
#include "access/xact.h"
#include "storage/lmgr.h"
#include "utils/memutils.h"
}

namespace range3d {
namespace {

// The lock can cancel queries on a standby. So the file keeps the room that merges and dead entries
// take up in ordinary use.
bool is_worth_cutting(Relation index, uint64 needed_extents, uint64 at) {
    constexpr uint64 kWorkingSpace = 4;
    constexpr BlockNumber kLeastGain = 8 * kExtentPages;
    const BlockNumber blocks = RelationGetNumberOfBlocks(index);
    return kWorkingSpace * needed_extents * kExtentPages <= blocks &&
           at + std::max(blocks / 4, kLeastGain) <= blocks;
}

// Never joins the lock's queue, where every query would have to wait behind it.
bool try_lock_exclusively(Relation index) {
    constexpr int kAttempts = 20;
    for (int attempt = 0; attempt < kAttempts; attempt++) {
        if (ConditionalLockRelation(index, AccessExclusiveLock)) return true;
        pause_before_retry();
    }
    return false;
}

void shrink_file(Relation index, uint32 wanted_extents) {
    const uint32 needed = std::max(reclaim_extents(index), wanted_extents);
    if (!is_worth_cutting(index, needed, end_of_used_extents(index))) return;
    const BlockNumber end = check_free_end(index);
    if (!try_lock_exclusively(index)) return;
    truncate_free_extents(index, end);
    UnlockRelation(index, AccessExclusiveLock);
}

struct PendingIndex {
    Oid index;
    uint32 wanted_extents;
};
List* pending_indexes = NIL;

// An error here no longer keeps VACUUM from advancing relfrozenxid.
void shrink_pending_files(XactEvent event, void*) {
    List* indexes = std::exchange(pending_indexes, NIL);
    if (event != XACT_EVENT_PRE_COMMIT) return;
    for (const PendingIndex* pending : items_of<PendingIndex>(indexes)) {
        Relation index = index_open(pending->index, RowExclusiveLock);
        shrink_file(index, pending->wanted_extents);
        index_close(index, RowExclusiveLock);
    }
}

}  // namespace

bool may_shrink(Relation index) {
    if (IsParallelWorker()) return false;
    Relation table = table_open(index->rd_index->indrelid, NoLock);
    const bool is_allowed = vacuum_may_truncate(table);
    table_close(table, NoLock);
    return is_allowed;
}

uint32 extents_wanted_again(Relation index, double removed_entries) {
    Relation table = table_open(index->rd_index->indrelid, NoLock);
    const bool has_been_counted = table->rd_rel->reltuples >= 0;
    table_close(table, NoLock);
    const double lost = index->rd_rel->reltuples - static_cast<double>(count_live_entries(index));
    return has_been_counted && 2 * lost < removed_entries ? reclaim_extents(index) : 0;
}

void move_runs_forward(Relation index, uint32 wanted_extents, uint64 max_entries) {
    const uint32 extents_in_use = reclaim_extents(index);
    // Up to here there is room for a second copy of everything.
    const uint64 front = 2 * uint64{extents_in_use} * kExtentPages;
    if (!is_worth_cutting(index, std::max(extents_in_use, wanted_extents), front)) return;

    Vec<RunSlot> runs;
    Vec<BlockNumber> extents;
    read_runs(index, runs);
    if (!runs.empty() && runs[0].state == RunState::kOpenBuffer && runs[0].first_block > front) {
        close_open_buffer(index);
        read_runs(index, runs);
    }
    uint64 entries = 0;
    runs.remove_if([&](const RunSlot& slot) {
        list_extents(index, slot.id, extents);
        const bool stays =
            slot.state == RunState::kOpenBuffer || extents.empty() || extents.back() <= front;
        entries += stays ? 0 : slot.live_entries();
        return stays;
    });
    if (!runs.empty() && entries <= max_entries && try_lock_listed_runs(index, runs.span())) {
        merge_runs(index, runs.span(), MergeReason::kTidying);
    }
    runs.release();
    extents.release();
}

void shrink_file_at_commit(Relation index, uint32 wanted_extents) {
    static bool is_registered = false;
    if (!std::exchange(is_registered, true)) RegisterXactCallback(shrink_pending_files, nullptr);
    MemoryContext caller = MemoryContextSwitchTo(TopTransactionContext);
    pending_indexes = lappend(
        pending_indexes, make<PendingIndex>(PendingIndex{RelationGetRelid(index), wanted_extents}));
    MemoryContextSwitchTo(caller);
}

}  // namespace range3d
