// range3d_verify(), in the manner of amcheck.
#include <utility>

#include "am/child_indexes.h"
#include "classes/columns.h"
#include "server/compat.h"
#include "server/host.h"
#include "storage/insert_buffer.h"
#include "upkeep/verify_run.h"

extern "C" {
#include "access/tableam.h"
#include "access/xact.h"
#include "catalog/index.h"
#include "common/pg_prng.h"
#include "lib/bloomfilter.h"
}

namespace range3d {
namespace {

// A Bloom filter of the live entries, if one is wanted. It can miss a fault but invents none.
class Fingerprints final : public EntryObserver {
public:
    explicit Fingerprints(Relation index) : columns_(Columns::of(index)) {
        for (int i = 0; i < columns_.count(); i++)
            trusts_keys_ = trusts_keys_ && columns_[i].kind->trusts_keys(columns_[i]);
    }

    void create(const PinnedRuns& pinned) {
        uint64 entries = kBufferEntries;
        for (const RunPages& run : pinned.runs()) entries += run.slot().entries;
        filter_ = bloom_create(static_cast<int64>(entries), maintenance_work_mem,
                               pg_prng_uint64(&pg_global_prng_state));
    }

    // Where one hash cannot be compared with its row's, the entry goes in without any.
    void observe(const Entry& entry, std::span<const Word> extras) override {
        if (filter_ == nullptr) return;
        FullEntry full = {entry, {}, extras.size()};
        std::ranges::copy(extras, full.record);
        FullEntry unhashed = full;
        const bool had_unknown_key = forget_hashes(unhashed);
        bloom_add_element(filter_, bytes_of(had_unknown_key || !trusts_keys_ ? unhashed : full),
                          full.words().size_bytes());
    }

    bool lacks(const Datum* values, const bool* is_null, const ItemPointerData& tid) const {
        FullEntry full = memory_.run([&] { return columns_.entry_of(values, is_null, tid); });
        if (!bloom_lacks_element(filter_, bytes_of(full), full.words().size_bytes())) return false;
        forget_hashes(full);
        return bloom_lacks_element(filter_, bytes_of(full), full.words().size_bytes());
    }

private:
    static unsigned char* bytes_of(FullEntry& full) {
        return reinterpret_cast<unsigned char*>(&full);
    }

    // Returns whether one was unknown already.
    bool forget_hashes(FullEntry& full) const {
        bool had_unknown_key = false;
        for (int i = 0; i < columns_.count(); i++) {
            const Column& column = columns_[i];
            if (!column.kind->traits.has_unknown_keys || !extra_of(full.record, column.first_key))
                continue;
            Key& key = keys_in(full.record)[column.first_key];
            had_unknown_key |= std::exchange(key, kUnknownKey) == kUnknownKey;
        }
        return had_unknown_key;
    }

    Columns columns_;
    bool trusts_keys_ = true;
    RowMemory memory_;
    bloom_filter* filter_ = nullptr;
};

void check_row(Relation index, ItemPointer tid, Datum* values, bool* is_null, bool is_alive,
               void* fingerprints) {
    if (!static_cast<const Fingerprints*>(fingerprints)->lacks(values, is_null, *tid)) return;
    ereport(
        ERROR, errcode(ERRCODE_INDEX_CORRUPTED),
        errmsg("index \"%s\" lacks an entry for table row (%u,%u)", RelationGetRelationName(index),
               ItemPointerGetBlockNumber(tid), ItemPointerGetOffsetNumber(tid)),
        errhint("Please REINDEX it."));
}

// Every row that this snapshot sees was indexed before it was taken.
Snapshot snapshot_for_rows(Relation index) {
    if (!index->rd_index->indisvalid) {
        ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
                errmsg("index \"%s\" is not valid, so it may lack rows",
                       RelationGetRelationName(index)));
    }
    Snapshot snapshot = RegisterSnapshot(GetTransactionSnapshot());
    if (IsolationUsesXactSnapshot() && index->rd_index->indcheckxmin &&
        !TransactionIdPrecedes(HeapTupleHeaderGetXmin(index->rd_indextuple->t_data),
                               snapshot->xmin)) {
        ereport(ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
                errmsg("index \"%s\" is newer than this transaction's snapshot",
                       RelationGetRelationName(index)));
    }
    return snapshot;
}

void check_all_rows(const OpenIndex& opened, Snapshot snapshot, Fingerprints& fingerprints) {
    opened.as_owner([&] {
        IndexInfo* info = BuildIndexInfo(opened.index);
        info->ii_Concurrent = true;
        TableScanDesc scan = table_beginscan_strat(opened.heap, snapshot, 0, nullptr, true, true);
        table_index_build_scan(opened.heap, opened.index, info, true, false, check_row,
                               &fingerprints, scan);
    });
}

void verify_index(const OpenIndex& opened, bool heap_all_indexed) {
    Snapshot snapshot = heap_all_indexed ? snapshot_for_rows(opened.index) : nullptr;
    // Not through a ring of buffers, as each coarse page leads to many of the main layer.
    PinnedRuns pinned(opened.index);
    pinned.hold().snapshot = snapshot;
    pinned.refresh();
    Fingerprints fingerprints(opened.index);
    if (heap_all_indexed) fingerprints.create(pinned);
    for (RunPages& run : pinned.runs()) verify_run(pinned, run, fingerprints);
    pinned.release();
    if (!heap_all_indexed) return;
    check_all_rows(opened, snapshot, fingerprints);
    UnregisterSnapshot(snapshot);
}

}  // namespace

RANGE3D_FUNCTION(range3d_verify) {
    maintain_with_children(PG_GETARG_OID(0), AccessShareLock, [&](const OpenIndex& opened) {
        verify_index(opened, PG_GETARG_BOOL(1));
    });
    PG_RETURN_VOID();
}

}  // namespace range3d
