#include "storage/run_lock.h"

#include "storage/metapage.h"

extern "C" {
#include "storage/lock.h"
}

namespace range3d {
namespace {

LOCKTAG tag_of(Relation index, RunId id) {
    LOCKTAG tag;
    const LockRelId& relation = index->rd_lockInfo.lockRelId;
    SET_LOCKTAG_TUPLE(tag, relation.dbId, relation.relId, id, InvalidOffsetNumber);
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

}  // namespace range3d
