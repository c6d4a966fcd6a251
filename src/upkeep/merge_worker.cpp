#include "upkeep/merge_worker.h"

#include "server/compat.h"
#include "server/host.h"
#include "server/test_point.h"
#include "upkeep/merge_choice.h"

extern "C" {
#include "access/htup_details.h"
#include "access/relation.h"
#include "access/xact.h"
#include "catalog/pg_database.h"
#include "commands/defrem.h"
#include "postmaster/bgworker.h"
#include "storage/ipc.h"
#include "storage/lmgr.h"
#include "storage/pmsignal.h"
#include "tcop/tcopprot.h"
#include "utils/syscache.h"
#include "utils/timestamp.h"

PGDLLEXPORT void range3d_merge_worker_main(Datum argument);
}

namespace range3d {
namespace {

constexpr const char* kWorkerType = "range3d merge";
constexpr int kYieldCheckMilliseconds = 50;

WorkerTask my_task;
WorkerEnd my_end = WorkerEnd::kFailed;
Relation merging_index = nullptr;

// LockHasWaiters() cannot be asked about a lock that was taken by the fast path.
bool index_is_wanted() {
    LOCKTAG tag;
    SET_LOCKTAG_RELATION(tag, MyDatabaseId, RelationGetRelid(merging_index));
    if (LockWaiterCount(&tag) == 0) return false;

    bool wanted = false;
    with_scratch_memory([&] {
        const LockData* data = GetLockStatusData();
        wanted = std::any_of(data->locks, data->locks + data->nelements, [&](const auto& lock) {
            return memcmp(&lock.locktag, &tag, sizeof(tag)) == 0 && lock.waitLockMode != NoLock &&
                   DoLockModesConflict(lock.waitLockMode, RowExclusiveLock);
        });
    });
    return wanted;
}

// DROP DATABASE and its like lock the database, then wait for all who are connected to it.
bool database_is_wanted() {
    LOCKTAG tag;
    SET_LOCKTAG_OBJECT(tag, InvalidOid, DatabaseRelationId, MyDatabaseId, 0);
    if (LockAcquire(&tag, RowExclusiveLock, false, true) == LOCKACQUIRE_NOT_AVAIL) return true;
    LockRelease(&tag, RowExclusiveLock, false);
    return false;
}

// A merge can be dropped at any point, so it gives way to all who wait for it.
void exit_if_in_the_way() {
    static TimestampTz last_check = 0;
    const TimestampTz now = GetCurrentTimestamp();
    if (now >= last_check &&
        !TimestampDifferenceExceeds(last_check, now, kYieldCheckMilliseconds)) {
        return;
    }
    last_check = now;
    if (!PostmasterIsAlive()) proc_exit(1);
    // A merge reads no table, but any catalog lookup leaves a snapshot that VACUUM and concurrent
    // builds would wait for.
    InvalidateCatalogSnapshot();
    if (index_is_wanted() || database_is_wanted()) {
        ereport(LOG, errmsg("canceling merge of index \"%s\" because another process is waiting",
                            RelationGetRelationName(merging_index)));
        my_end = WorkerEnd::kGaveWay;
        proc_exit(0);
    }
}

// Null if the index is gone or in use by DDL. The table is not locked: whatever replaces or drops
// an index's file locks the index itself.
Relation open_for_merging(Oid oid) {
    if (!ConditionalLockRelationOid(oid, RowExclusiveLock)) return nullptr;
    Relation index = try_relation_open(oid, NoLock);
    if (index == nullptr) return nullptr;
    if (index->rd_rel->relkind == RELKIND_INDEX && index->rd_index->indisready &&
        index->rd_rel->relam == get_index_am_oid("range3d", true)) {
        return index;
    }
    relation_close(index, NoLock);
    return nullptr;
}

void do_due_merges(Oid oid) {
    disable_transaction_timeout();
    StartTransactionCommand();
    merging_index = open_for_merging(oid);
    if (merging_index != nullptr) {
        pgstat_report_activity(
            STATE_RUNNING, psprintf("merging index %s", RelationGetRelationName(merging_index)));
        extra_interrupt_check = exit_if_in_the_way;
        for (WorkerDuty duty{}; (duty = take_request(my_task)) != WorkerDuty::kNone;) {
            if (duty == WorkerDuty::kTidy) tidy_runs(merging_index, kAnySize);
            while (merge_by_rule(merging_index, {kDueGrowth, kAnySize}, MergeReason::kGrowth)) {
            }
        }
        extra_interrupt_check = nullptr;
        relation_close(merging_index, NoLock);
    }
    CommitTransactionCommand();
    my_end = merging_index != nullptr ? WorkerEnd::kDone : WorkerEnd::kGaveWay;
}

bool start_worker(const WorkerTask& task) {
    BackgroundWorker worker{};
    worker.bgw_flags = BGWORKER_SHMEM_ACCESS | BGWORKER_BACKEND_DATABASE_CONNECTION;
    worker.bgw_start_time = BgWorkerStart_RecoveryFinished;
    worker.bgw_restart_time = BGW_NEVER_RESTART;
    strlcpy(worker.bgw_library_name, "range3d", sizeof(worker.bgw_library_name));
    strlcpy(worker.bgw_function_name, "range3d_merge_worker_main", BGW_MAXLEN);
    strlcpy(worker.bgw_type, kWorkerType, BGW_MAXLEN);
    snprintf(worker.bgw_name, BGW_MAXLEN, "%s of index %u", kWorkerType, task.index);
    memcpy(worker.bgw_extra, &task, sizeof(task));
    return RegisterDynamicBackgroundWorker(&worker, nullptr);
}

void run_worker() {
    memcpy(&my_task, MyBgworkerEntry->bgw_extra, sizeof(my_task));
    if (!report_for_task(my_task)) return;
    // Registered before the connection's own callbacks, it runs when the worker holds nothing more.
    on_shmem_exit([](int, Datum) { leave_task(my_task, my_end, start_worker); }, 0);
    pqsignal(SIGTERM, die);
    BackgroundWorkerUnblockSignals();

    // This decides only who may signal the worker, as DROP DATABASE ... WITH (FORCE) must.
    // Connecting as the owner would take the right to log in, and apply that role's settings.
    MyProc->roleId = my_task.database_owner;
    BackgroundWorkerInitializeConnectionByOid(my_task.database, InvalidOid,
                                              BGWORKER_BYPASS_ALLOWCONN);
    RANGE3D_TEST_POINT("worker-connected");
    do_due_merges(my_task.index);
}

Oid owner_of_database() {
    HeapTuple tuple = SearchSysCache1(DATABASEOID, ObjectIdGetDatum(MyDatabaseId));
    if (!HeapTupleIsValid(tuple)) elog(ERROR, "cache lookup failed for database %u", MyDatabaseId);
    const Oid owner = reinterpret_cast<Form_pg_database>(GETSTRUCT(tuple))->datdba;
    ReleaseSysCache(tuple);
    return owner;
}

}  // namespace

bool worker_could_merge(Relation index) {
    return IsUnderPostmaster && !RelationUsesLocalBuffers(index) && !has_uncommitted_file(index);
}

WorkerRequest call_merge_worker(Relation index, WorkerDuty duty) {
    if (!worker_could_merge(index)) return WorkerRequest::kUnavailable;
    return request_worker(RelationGetRelid(index), owner_of_database(), duty, start_worker);
}

}  // namespace range3d

void range3d_merge_worker_main(Datum argument) {
    range3d::run_worker();
}
