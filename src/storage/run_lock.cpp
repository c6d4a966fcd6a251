#include "storage/run_lock.h"

extern "C" {
#include "storage/lock.h"
}

namespace range3d {
namespace {

enum LockKind : uint8 { kRun, kMarks };

LOCKTAG tag_of(Relation index, RunId id, LockKind kind = kRun) {
    LOCKTAG tag;
    const LockRelId& relation = index->rd_lockInfo.lockRelId;
    SET_LOCKTAG_TUPLE(tag, relation.dbId, relation.relId, id, kind);
    return tag;
}

}  // namespace

void lock_run(Relation index, RunId id) {
    const LOCKTAG tag = tag_of(index, id);
    LockAcquire(&tag, ExclusiveLock, false, false);
}

bool try_lock_run(Relation index, RunId id) {
    const LOCKTAG tag = tag_of(index, id);
    const LockAcquireResult result = LockAcquire(&tag, ExclusiveLock, false, true);
    if (result != LOCKACQUIRE_OK && result != LOCKACQUIRE_NOT_AVAIL) unlock_run(index, id);
    return result == LOCKACQUIRE_OK;
}

void unlock_run(Relation index, RunId id) {
    const LOCKTAG tag = tag_of(index, id);
    LockRelease(&tag, ExclusiveLock, false);
}

bool is_run_locked(Relation index, RunId id) {
    const LOCKTAG tag = tag_of(index, id);
    return LockWaiterCount(&tag) > 0;  // which counts the holder too
}

bool try_lock_listed_runs(Relation index, std::span<RunSlot> slots) {
    size_t locked = 0;
    while (locked < slots.size() && try_lock_run(index, slots[locked].id)) locked++;
    const auto update_slots = [&](Metapage meta) {
        for (RunSlot& slot : slots) {
            const RunSlot* current = meta.find(slot.id);
            if (current == nullptr) return false;
            slot = *current;
        }
        return true;
    };
    if (locked == slots.size() && read_metapage(index, update_slots)) return true;
    for (const RunSlot& slot : slots.first(locked)) unlock_run(index, slot.id);
    return false;
}

RunId begin_run(Relation index) {
    RunId id = kNoRun;
    change_metapage(index, [&](Metapage meta, GenericXLogState*) {
        if (meta.header().next_run == PG_UINT32_MAX) {
            ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                    errmsg("index \"%s\" has run out of run ids", RelationGetRelationName(index)),
                    errhint("Please REINDEX it."));
        }
        id = meta.header().next_run++;
    });
    lock_run(index, id);
    return id;
}

void lock_marks(Relation index, RunId id, LOCKMODE mode) {
    const LOCKTAG tag = tag_of(index, id, kMarks);
    LockAcquire(&tag, mode, false, false);
}

bool try_lock_marks(Relation index, RunId id, LOCKMODE mode) {
    const LOCKTAG tag = tag_of(index, id, kMarks);
    return LockAcquire(&tag, mode, false, true) != LOCKACQUIRE_NOT_AVAIL;
}

void unlock_marks(Relation index, RunId id, LOCKMODE mode) {
    const LOCKTAG tag = tag_of(index, id, kMarks);
    LockRelease(&tag, mode, false);
}

}  // namespace range3d
