// All that differs between the supported versions of PostgreSQL is here.
#pragma once

#include "server/pg.h"

extern "C" {
#include "access/amapi.h"
#include "access/attmap.h"
#include "access/genam.h"
#include "access/htup_details.h"
#include "access/relscan.h"
#include "catalog/pg_proc.h"
#include "commands/vacuum.h"
#include "executor/tuptable.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/cost.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/plancat.h"
#include "pgstat.h"
#include "storage/bufmgr.h"
#include "storage/lwlock.h"
#include "storage/proc.h"
#include "storage/smgr.h"
#include "tcop/pquery.h"
#include "utils/acl.h"
#include "utils/float.h"
#include "utils/guc.h"
#include "utils/rel.h"
#include "utils/selfuncs.h"
#include "utils/snapmgr.h"
#include "utils/timeout.h"
#if PG_VERSION_NUM >= 160000
#include "nodes/miscnodes.h"
#include "varatt.h"
#endif
}

// Before 16, an input function has no way to report an error without raising it.
#if PG_VERSION_NUM < 160000
#define errsave(context, ...) ereport(ERROR, __VA_ARGS__)
#endif

namespace range3d {

// Reads a float8 and the white space after it from the start of `text`. Never raises.
inline bool try_float8in(char* text, char** end, double* value) {
#if PG_VERSION_NUM >= 160000
    ErrorSaveContext errors = {};
    errors.type = T_ErrorSaveContext;
    *value =
        float8in_internal(text, end, "double precision", text, reinterpret_cast<Node*>(&errors));
    return !errors.error_occurred;
#else
    bool failed = false;
    *value = float8in_internal_opt_error(text, end, "double precision", text, &failed);
    return !failed;
#endif
}

inline void vacuum_pause() {
#if PG_VERSION_NUM >= 180000
    vacuum_delay_point(false);
#else
    vacuum_delay_point();
#endif
}

// The caller holds the extension lock, and `first` is the size of the fork.
inline void append_zero_blocks(Relation relation, ForkNumber fork, BlockNumber first,
                               BlockNumber count) {
#if PG_VERSION_NUM >= 160000
    smgrzeroextend(RelationGetSmgr(relation), fork, first, static_cast<int>(count), false);
#else
    PGAlignedBlock zeros = {};
    for (BlockNumber block = first; block < first + count; block++) {
        smgrextend(RelationGetSmgr(relation), fork, block, zeros.data, false);
    }
#endif
}

using BufferLock = decltype(BUFFER_LOCK_SHARE);

// From 19, a backend records one lock for each buffer. A second share lock would never be released.
inline void lock_buffer(Buffer buffer, BufferLock mode) {
#if PG_VERSION_NUM >= 190000
    if (!BufferIsLocal(buffer) && BufferIsLockedByMe(buffer))
        elog(ERROR, "block %u of a range3d index is locked twice", BufferGetBlockNumber(buffer));
#endif
    LockBuffer(buffer, mode);
}

// Calls `change`, which sets hints in a share-locked page. From 19, a page is written out without
// being copied, so the hints are dropped while that happens or another backend sets its own.
template <typename Change>
void change_hints(Buffer buffer, Change change) {
#if PG_VERSION_NUM >= 190000
    if (!BufferBeginSetHintBits(buffer)) return;
    change();
    BufferFinishSetHintBits(buffer, true, true);
#else
    change();
    MarkBufferDirtyHint(buffer, true);
#endif
}

// Every backend calls this for a lock in shared memory that begins as zeros, one at a time.
inline void attach_to_lock(LWLock* lock, const char* name) {
#if PG_VERSION_NUM >= 190000
    if (lock->tranche == 0) LWLockInitialize(lock, LWLockNewTrancheId(name));
#else
    if (lock->tranche == 0) LWLockInitialize(lock, LWLockNewTrancheId());
    LWLockRegisterTranche(lock->tranche, name);
#endif
}

// From 19, autovacuum may hand an index to a parallel worker, which is another type of backend.
inline bool is_for_autovacuum(const IndexVacuumInfo& vacuum) {
#if PG_VERSION_NUM >= 190000
    return vacuum.is_autovacuum;
#else
    return MyBackendType == B_AUTOVAC_WORKER;
#endif
}

// Whether a scan under this snapshot may be the one by which CLUSTER or REPACK copies a table.
// Nothing else wants every version of every row. REPACK (CONCURRENTLY) has an ordinary snapshot,
// but is always a statement of its own. Its progress report would depend on track_activities.
inline bool may_be_copying_table(Snapshot snapshot) {
#if PG_VERSION_NUM >= 190000
    if (ActivePortal != nullptr && ActivePortal->commandTag == CMDTAG_REPACK) return true;
#endif
    return snapshot->snapshot_type == SNAPSHOT_ANY;
}

// From 16, I/O is counted by strategy, and autovacuum may not use BAS_BULKWRITE. It gets a ring of
// the same size, as VACUUM's small one would have it flush the WAL every few pages.
inline BufferAccessStrategy strategy_for_bulk_writes() {
#if PG_VERSION_NUM >= 160000
    constexpr int kRingKilobytes = 16 * 1024;
    if (MyBackendType == B_AUTOVAC_WORKER)
        return GetAccessStrategyWithSize(BAS_VACUUM, kRingKilobytes);
#endif
    return GetAccessStrategy(BAS_BULKWRITE);
}

// Whether the current transaction created the relation or gave it a new file.
inline bool has_uncommitted_file(Relation relation) {
#if PG_VERSION_NUM >= 160000
    const SubTransactionId new_file = relation->rd_firstRelfilelocatorSubid;
#else
    const SubTransactionId new_file = relation->rd_firstRelfilenodeSubid;
#endif
    return relation->rd_createSubid != InvalidSubTransactionId ||
           new_file != InvalidSubTransactionId;
}

inline void count_index_search(IndexScanDesc scan) {
    pgstat_count_index_scan(scan->indexRelation);
#if PG_VERSION_NUM >= 180000
    if (scan->instrument != nullptr) scan->instrument->nsearches++;
#endif
}

// The access method's part of a parallel scan's shared memory.
inline void* parallel_state_of(IndexScanDesc scan) {
#if PG_VERSION_NUM >= 180000
    return OffsetToPointer(scan->parallel_scan, scan->parallel_scan->ps_offset_am);
#else
    return OffsetToPointer(scan->parallel_scan, scan->parallel_scan->ps_offset);
#endif
}

// Before 17, old_snapshot_threshold lets VACUUM remove rows that a snapshot still sees. A reader
// must then raise on meeting a page that has changed since. The snapshot may be null.
inline void test_for_old_snapshot(Snapshot snapshot, Relation index, Page page) {
#if PG_VERSION_NUM < 170000
    TestForOldSnapshot(snapshot, index, page);
#endif
}

// Such a row looks dead to all, and a hint would hide from its readers that they have lost it.
inline bool rows_may_be_pruned_early() {
#if PG_VERSION_NUM < 170000
    return old_snapshot_threshold >= 0;
#else
    return false;
#endif
}

// From 17, index expressions are evaluated under a fixed search_path wherever an index is built.
inline void restrict_search_path() {
#if PG_VERSION_NUM >= 170000
    RestrictSearchPath();
#endif
}

// From 17 it applies to every process, and would end each long merge just to see it start again.
inline void disable_transaction_timeout() {
#if PG_VERSION_NUM >= 170000
    SetConfigOption("transaction_timeout", "0", PGC_SUSET, PGC_S_OVERRIDE);
#endif
}

// When a timeout will end the statement, or DT_NOEND.
inline TimestampTz statement_deadline() {
    const auto deadline_of = [](TimeoutId timeout) {
        return get_timeout_active(timeout) ? get_timeout_finish_time(timeout) : DT_NOEND;
    };
#if PG_VERSION_NUM >= 170000
    return Min(deadline_of(STATEMENT_TIMEOUT), deadline_of(TRANSACTION_TIMEOUT));
#else
    return deadline_of(STATEMENT_TIMEOUT);
#endif
}

inline bool owns_relation(Oid relation, Oid role) {
#if PG_VERSION_NUM >= 160000
    return object_ownercheck(RelationRelationId, relation, role);
#else
    return pg_class_ownercheck(relation, role);
#endif
}

// From 17, that right can be granted.
inline bool may_maintain(Oid table, Oid role) {
#if PG_VERSION_NUM >= 170000
    if (pg_class_aclcheck(table, role, ACL_MAINTAIN) == ACLCHECK_OK) return true;
#endif
    return owns_relation(table, role);
}

// The child's number for each of the parent's columns.
inline AttrMap* columns_in_child(Relation parent, Relation child) {
#if PG_VERSION_NUM >= 160000
    return build_attrmap_by_name(RelationGetDescr(child), RelationGetDescr(parent), false);
#else
    return build_attrmap_by_name(RelationGetDescr(child), RelationGetDescr(parent));
#endif
}

inline bool has_execute_right(Oid function, Oid role) {
#if PG_VERSION_NUM >= 160000
    return object_aclcheck(ProcedureRelationId, function, role, ACL_EXECUTE) == ACLCHECK_OK;
#else
    return pg_proc_aclcheck(function, role, ACL_EXECUTE) == ACLCHECK_OK;
#endif
}

inline bool walk_expression(Node* node, bool (*walker)(Node*, void*), void* context) {
#if PG_VERSION_NUM >= 160000
    return expression_tree_walker(node, walker, context);
#else
    return expression_tree_walker(
        node, reinterpret_cast<bool (*)()>(reinterpret_cast<void (*)()>(walker)), context);
#endif
}

inline double array_length_estimate(PlannerInfo* root, Node* array) {
#if PG_VERSION_NUM >= 170000
    return estimate_array_length(root, array);
#else
    return estimate_array_length(array);
#endif
}

// At least those members of the class that are the table's. From 18, a child's are kept apart.
inline List* members_for(EquivalenceClass* equivalence, const RelOptInfo* table) {
#if PG_VERSION_NUM >= 180000
    EquivalenceMemberIterator members;
    setup_eclass_member_iterator(&members, equivalence, table->relids);
    List* found = NIL;
    while (EquivalenceMember* member = eclass_member_iterator_next(&members))
        found = lappend(found, member);
    return found;
#else
    return equivalence->ec_members;
#endif
}

// Call it once the descriptor has all its columns.
inline void finish_descriptor(TupleDesc descriptor) {
#if PG_VERSION_NUM >= 190000
    TupleDescFinalize(descriptor);
#endif
}

// The executor stores a row again when it reorders it by distance. In some minor releases it then
// loses the row's ctid, which FOR UPDATE needs too.
inline bool reordering_keeps_ctid() {
    TupleDesc no_columns = CreateTemplateTupleDesc(0);
    finish_descriptor(no_columns);
    TupleTableSlot* slot = MakeSingleTupleTableSlot(no_columns, &TTSOpsBufferHeapTuple);
    HeapTuple row = heap_form_tuple(no_columns, nullptr, nullptr);
    ItemPointerSet(&row->t_self, 1, 1);
    ExecForceStoreHeapTuple(row, slot, true);
    const bool is_kept = ItemPointerIsValid(&slot->tts_tid);
    ExecDropSingleTupleTableSlot(slot);
    return is_kept;
}

// Has the planner call `on_table` for each table once it has listed the table's indexes.
template <void (*on_table)(RelOptInfo*)>
void install_table_hook() {
#if PG_VERSION_NUM >= 190000
    static const build_simple_rel_hook_type previous = build_simple_rel_hook;
    build_simple_rel_hook = [](PlannerInfo* root, RelOptInfo* table, RangeTblEntry* entry) {
        if (previous != nullptr) previous(root, table, entry);
        on_table(table);
    };
#else
    static const get_relation_info_hook_type previous = get_relation_info_hook;
    get_relation_info_hook = [](PlannerInfo* root, Oid oid, bool is_parent, RelOptInfo* table) {
        if (previous != nullptr) previous(root, oid, is_parent, table);
        on_table(table);
    };
#endif
}

// From 19, plan advice can rule out a kind of scan for one table, or one index.
inline bool considers_index_only_scans(const RelOptInfo* table) {
#if PG_VERSION_NUM >= 190000
    return (table->pgs_mask & PGS_CONSIDER_INDEXONLY) != 0;
#else
    return enable_indexonlyscan;
#endif
}

inline bool is_disabled(const IndexOptInfo* index) {
#if PG_VERSION_NUM >= 190000
    return index->disabled;
#else
    return false;
#endif
}

// The versions declare this pointer with different types.
inline amcostestimate_function cost_estimator_of(const IndexOptInfo* index) {
    return reinterpret_cast<amcostestimate_function>(
        reinterpret_cast<void*>(index->amcostestimate));
}

inline void set_cost_estimator(IndexOptInfo* index, amcostestimate_function estimator) {
    index->amcostestimate =
        reinterpret_cast<decltype(index->amcostestimate)>(reinterpret_cast<void*>(estimator));
}

// Declares that the access method may build in parallel, where PostgreSQL asks.
inline void allow_parallel_build(IndexAmRoutine* routine) {
#if PG_VERSION_NUM >= 170000
    routine->amcanbuildparallel = true;
#endif
}

// What a handler returns for a routine that lasts. Before 19 the caller frees it, and from 19 it
// keeps the pointer.
inline Datum handler_result(const IndexAmRoutine& routine) {
#if PG_VERSION_NUM >= 190000
    return PointerGetDatum(&routine);
#else
    return PointerGetDatum(memcpy(palloc(sizeof(routine)), &routine, sizeof(routine)));
#endif
}

// An access method is not told of the option that the VACUUM command itself may have.
inline bool vacuum_may_truncate(Relation table) {
    const auto* options = reinterpret_cast<const StdRdOptions*>(table->rd_options);
#if PG_VERSION_NUM >= 190000
    return options != nullptr && options->vacuum_truncate != PG_TERNARY_UNSET
               ? options->vacuum_truncate == PG_TERNARY_TRUE
               : vacuum_truncate;
#elif PG_VERSION_NUM >= 180000
    return options != nullptr && options->vacuum_truncate_set ? options->vacuum_truncate
                                                              : vacuum_truncate;
#else
    return options == nullptr || options->vacuum_truncate;
#endif
}

}  // namespace range3d
