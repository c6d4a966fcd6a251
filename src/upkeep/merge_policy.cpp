#include "upkeep/merge_policy.h"

#include "server/compat.h"
#include "server/recoverable.h"
#include "storage/insert_buffer.h"
#include "storage/options.h"
#include "upkeep/merge.h"
#include "upkeep/merge_choice.h"
#include "upkeep/merge_worker.h"
#include "upkeep/shrink.h"

extern "C" {
#include "access/htup_details.h"
#include "access/multixact.h"
#include "access/transam.h"
#include "postmaster/autovacuum.h"
#include "storage/ipc.h"
#include "utils/syscache.h"
#include "utils/timestamp.h"
}

namespace range3d {
namespace {

// So many have piled up that a worker is not getting to them.
constexpr double kOverdueGrowth = 12;

// Merging this many keeps an inserter for some milliseconds, about what starting a worker costs.
constexpr uint64 kMaxSmallMerge = 8 * kBufferEntries;

// About half of what a merge achieves in the benchmark.
constexpr uint64 kEntriesPerMillisecond = 500;

constexpr MergeRule kAnyDueMerge = {kDueGrowth, kAnySize};
constexpr MergeRule kFlushOnly = {kDueGrowth, 0, true};

// The most entries that this statement should try to merge now.
uint64 affordable_entries(const std::optional<SessionFailure>& failure) {
    const uint64 limit = failure && failure->is_recent ? failure->entries / 2 : kAnySize;
    const TimestampTz deadline = statement_deadline();
    if (deadline == DT_NOEND) return limit;
    const uint64 milliseconds = TimestampDifferenceMilliseconds(GetCurrentTimestamp(), deadline);
    return std::min(limit, milliseconds * kEntriesPerMillisecond);
}

struct Attempt {
    Oid index;
    uint64 entries;
};

void note_failure(int, Datum argument) {
    const auto* attempt = reinterpret_cast<const Attempt*>(DatumGetPointer(argument));
    note_session_failure(attempt->index, attempt->entries);
}

// The cleanup also runs if the session is terminated.
pg_noinline void merge_noting_outcome(Relation index, std::span<const RunSlot> inputs,
                                      uint64 entries) {
    Attempt attempt = {RelationGetRelid(index), entries};
    PG_ENSURE_ERROR_CLEANUP(note_failure, PointerGetDatum(&attempt));
    { merge_runs(index, inputs, MergeReason::kGrowth); }
    PG_END_ENSURE_ERROR_CLEANUP(note_failure, PointerGetDatum(&attempt));
    note_session_success(attempt.index, entries);
}

bool merge_in_session(Relation index, const MergeRule& rule) {
    Vec<RunSlot> inputs;
    const bool is_due = lock_inputs(index, rule, inputs);
    uint64 entries = 0;
    for (const RunSlot& input : inputs) entries += input.live_entries();
    if (is_due) merge_noting_outcome(index, inputs.span(), entries);
    inputs.release();
    return is_due;
}

// Whether VACUUM is freezing the index's table to prevent a wraparound, or the failsafe is near.
bool is_freezing_urgent(Relation index) {
    const Oid table = index->rd_index->indrelid;
    HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(table));
    if (!HeapTupleIsValid(tuple)) elog(ERROR, "cache lookup failed for relation %u", table);
    const auto* form = reinterpret_cast<Form_pg_class>(GETSTRUCT(tuple));
    const auto age = static_cast<int32>(ReadNextTransactionId() - form->relfrozenxid);
    const auto multixact_age = static_cast<int32>(ReadNextMultiXactId() - form->relminmxid);
    ReleaseSysCache(tuple);
    return age > autovacuum_freeze_max_age || multixact_age > autovacuum_multixact_freeze_max_age;
}

void tidy_in_autovacuum(Relation index, uint64 max_entries) {
    tidy_runs(index, kMaxSmallMerge);
    if (!has_sparse_run(index) && !is_merge_due(index, {kTidyGrowth, kAnySize})) return;
    const WorkerRequest request = background_merge ? call_merge_worker(index, WorkerDuty::kTidy)
                                                   : WorkerRequest::kUnavailable;
    if (request != WorkerRequest::kStarting && request != WorkerRequest::kRunning)
        tidy_runs(index, max_entries);
}

// One page is as quick to search as a run. A few more are not worth the extent that a run takes,
// if that would more than double the file.
void close_buffer_for_tidying(Relation index) {
    if (RelationGetNumberOfBlocks(index) < kExtentPages) return;
    const bool is_worth_it = read_metapage(index, [](Metapage meta) {
        return meta.open_buffer() != nullptr && meta.open_buffer()->pages > 1;
    });
    if (is_worth_it) close_open_buffer(index);
}

}  // namespace

void merge_after_insert(Relation index) {
    const std::optional<SessionFailure> failure = last_session_failure(RelationGetRelid(index));
    // Before anything else, as whatever ended the last attempt may end this one.
    if (failure && failure->entries <= kMaxSmallMerge && is_merge_due(index, kAnyDueMerge)) {
        call_merge_worker(index);
    }

    const uint64 affordable = affordable_entries(failure);
    const bool delegates = background_merge && worker_could_merge(index);
    merge_in_session(
        index, {kDueGrowth, std::min(affordable, delegates ? kMaxSmallMerge : kAnySize), true});
    // One more, so that the buffers which failures have left behind dwindle.
    merge_in_session(index, kFlushOnly);
    if ((!delegates && affordable == kAnySize) || !is_merge_due(index, kAnyDueMerge)) return;

    const WorkerRequest request = call_merge_worker(index);
    if (request == WorkerRequest::kStarting) return;
    const double growth = request == WorkerRequest::kUnavailable ? kDueGrowth : kOverdueGrowth;
    merge_in_session(index, {growth, affordable_entries(failure)});
}

bool merge_for_room(Relation index) {
    call_merge_worker(index);
    // The smallest two hold a hundredth of the entries at most. While those are being merged, it is
    // better to wait than to begin on much larger ones.
    const uint64 max_entries = read_metapage(index, [](Metapage meta) {
        uint64 entries = 0;
        for (const RunSlot& slot : meta.runs()) entries += slot.entries;
        return 4 * entries / kMaxRuns;
    });
    // No insert can succeed until some merge does, so after a failure this one outlasts a cancel.
    const bool has_failed = last_session_failure(RelationGetRelid(index)).has_value();
    if (has_failed) HOLD_CANCEL_INTERRUPTS();
    const bool merged = merge_in_session(index, {0, max_entries, false, 2});
    if (has_failed) RESUME_CANCEL_INTERRUPTS();
    return merged;
}

// The table's relfrozenxid advances only after this, and only if it raises no error.
void merge_after_vacuum(const IndexVacuumInfo& vacuum, double removed_entries) {
    Relation index = vacuum.index;
    const bool is_autovacuum = is_for_autovacuum(vacuum);
    const bool is_only_analyzing = vacuum.analyze_only;
    if (is_only_analyzing && !is_autovacuum) return;
    const bool is_urgent = is_freezing_urgent(index);
    // ANALYZE has a transaction id by now, and statistics that a cancel would lose.
    const uint64 max_entries = is_urgent || is_only_analyzing ? kMaxSmallMerge : kAnySize;
    // Shrinking takes a transaction id, and there may be none left.
    const bool shrinks = !is_urgent && !is_only_analyzing && may_shrink(index);
    const uint32 wanted = shrinks ? extents_wanted_again(index, removed_entries) : 0;
    const auto merge = [&] {
        close_buffer_for_tidying(index);
        (is_autovacuum ? tidy_in_autovacuum : tidy_runs)(index, max_entries);
        if (shrinks) move_runs_forward(index, wanted, max_entries);
    };
    if (is_autovacuum) {
        try_in_subtransaction(
            merge, "The range3d index is intact, and a later VACUUM will try to merge it again.");
    } else {
        merge();
    }
    if (shrinks) shrink_file_at_commit(index, wanted);
}

}  // namespace range3d
