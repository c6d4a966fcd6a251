#include "am/build.h"

#include "classes/columns.h"
#include "core/run/run_builder.h"
#include "server/host.h"
#include "server/temp_file.h"
#include "storage/options.h"
#include "storage/run_lock.h"
#include "storage/run_writer.h"
#include "upkeep/guarantee_limit.h"

extern "C" {
#include "access/tableam.h"
#include "commands/progress.h"
#include "miscadmin.h"
#include "optimizer/optimizer.h"
#include "pgstat.h"
#include "utils/snapmgr.h"
}

namespace range3d {
namespace {

enum BuildPhase : uint8 {
    kInitializing = PROGRESS_CREATEIDX_SUBPHASE_INITIALIZE,
    kScanningTable,
    kWritingTrees,
};

constexpr uint64 kRowsPerProgressReport = 1024;

struct TableScan {
    Columns columns;
    EntryConsumer& consumer;
    uint64 entries;
};

void add_row(Relation index, ItemPointer tid, Datum* values, bool* is_null, bool is_alive,
             void* state) {
    TableScan& scan = *static_cast<TableScan*>(state);
    scan.consumer.add(scan.columns.entry_of(values, is_null, *tid));
    if (++scan.entries % kRowsPerProgressReport == 0) {
        pgstat_progress_update_param(PROGRESS_CREATEIDX_TUPLES_DONE,
                                     static_cast<int64>(scan.entries));
    }
}

class CollectingConsumer final : public EntryConsumer {
public:
    explicit CollectingConsumer(Workspace& workspace) : collector(workspace) {}
    void add(const Entry& entry) override { collector.add(entry); }

    EntryCollector collector;
};

void build_alone(IndexBuild& build) {
    TempFile spill;
    Workspace workspace(spill, maintenance_bytes());
    CollectingConsumer consumer(workspace);
    const uint64 entries = build.scan_table(consumer);
    if (entries == 0) return;

    const BuildOptions options = build_options_of(build.index());
    refuse_oversized_guarantee(build.index(), entries, options);
    RunWriter writer(build.index(), begin_run(build.index()), entries);
    const PageId header = writer.allocate();
    build_run(writer, options, consumer.collector.finish(), header);
    spill.close();
    build.list_run(writer.slot());
}

int plan_workers(Relation heap, Relation index) {
    const BuildOptions options = build_options_of(index);
    if (!IsNormalProcessingMode() || IsInParallelMode() || !ActiveSnapshotSet() ||
        options.depth == 0 || options.guarantee != Guarantee::kNone) {
        return 0;
    }
    return plan_create_index_workers(RelationGetRelid(heap), RelationGetRelid(index));
}

}  // namespace

uint64 IndexBuild::scan_table(EntryConsumer& consumer) {
    pgstat_progress_update_param(PROGRESS_CREATEIDX_SUBPHASE, kScanningTable);
    TableScan scan = {Columns(index_), consumer, 0};
    result_.heap_tuples =
        table_index_build_scan(heap_, index_, info_, true, true, add_row, &scan, nullptr);
    result_.index_tuples = static_cast<double>(scan.entries);

    const auto entries = static_cast<int64>(scan.entries);
    const int fields[] = {PROGRESS_CREATEIDX_SUBPHASE, PROGRESS_CREATEIDX_TUPLES_TOTAL,
                          PROGRESS_CREATEIDX_TUPLES_DONE};
    const int64 values[] = {kWritingTrees, entries, entries};
    pgstat_progress_update_multi_param(lengthof(fields), fields, values);
    return scan.entries;
}

void IndexBuild::list_run(const RunSlot& slot) const {
    change_metapage(index_, [&](Metapage meta, GenericXLogState*) { meta.add(slot); });
    unlock_run(index_, slot.id);
}

IndexBuildResult* build_index(Relation heap, Relation index, IndexInfo* info) {
    // Release 1.0 could leave the catalog rows of an index that it had refused to build.
    check_columns(*index->rd_index, index->rd_opcintype, RelationGetDescr(index));
    if (RelationGetNumberOfBlocks(index) != 0) {
        elog(ERROR, "index \"%s\" already contains data", RelationGetRelationName(index));
    }
    create_metapage(index, MAIN_FORKNUM);

    IndexBuild build(heap, index, info);
    with_scratch_memory([&] {
        const int workers = plan_workers(heap, index);
        if (workers == 0 || !build_in_parallel(build, workers)) build_alone(build);
    });
    return make<IndexBuildResult>(build.result());
}

void build_empty_index(Relation index) {
    create_metapage(index, INIT_FORKNUM);
}

char* build_phase_name(int64 phase) {
    switch (phase) {
        case kInitializing:
            return pstrdup("initializing");
        case kScanningTable:
            return pstrdup("scanning table");
        case kWritingTrees:
            return pstrdup("writing trees");
        default:
            return nullptr;
    }
}

}  // namespace range3d
