// range3d_info() and range3d_compact().
#include "am/child_indexes.h"
#include "core/format/run_header.h"
#include "storage/insert_buffer.h"
#include "upkeep/merge.h"

extern "C" {
#include "funcapi.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/tuplestore.h"
}

namespace range3d {
namespace {

struct RunSummary {
    RunSlot slot;
    uint64 entries;
    int layers;
    Guarantee guarantee;
};

void summarize_runs(Relation index, Vec<RunSummary>& out) {
    PinnedRuns pinned(index);
    do {
        out.clear();
        pinned.refresh();
        for (RunPages& run : pinned.runs()) {
            const RunSlot& slot = run.slot();
            RunSummary summary = {slot, count_entries(run), 1, Guarantee::kNone};
            if (!slot.is_buffer()) {
                const RunHeaderPage page(run, slot.first_block);
                summary.layers = page.layer_count();
                summary.guarantee = page.header().guarantee;
            }
            out.push_back(summary);
        }
    } while (pinned.hold().lost_run);
    pinned.release();
}

}  // namespace

RANGE3D_FUNCTION(range3d_info) {
    const OpenIndex opened =
        open_index(PG_GETARG_OID(0), AccessShareLock, Privilege::kReadStatistics);
    if (opened.is_partitioned()) {
        ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
                errmsg("\"%s\" is a partitioned index", RelationGetRelationName(opened.index)),
                errhint("Name the index of each partition, as listed by pg_partition_tree()."));
    }
    name_child_indexes(opened);
    Vec<RunSummary> runs;
    summarize_runs(opened.index, runs);
    opened.close();

    InitMaterializedSRF(fcinfo, 0);
    const auto* result = reinterpret_cast<ReturnSetInfo*>(fcinfo->resultinfo);
    for (const RunSummary& run : runs) {
        Datum values[] = {
            Int64GetDatum(run.slot.id),
            CStringGetTextDatum(run.slot.is_buffer() ? "buffer" : "run"),
            Int64GetDatum(static_cast<int64>(run.entries)),
            Int64GetDatum(static_cast<int64>(run.slot.dead_entries)),
            Int32GetDatum(run.layers),
            Int64GetDatum(run.slot.pages),
            CStringGetTextDatum(name_of(run.guarantee)),
        };
        bool is_null[lengthof(values)] = {};
        tuplestore_putvalues(result->setResult, result->setDesc, values, is_null);
    }
    PG_RETURN_VOID();
}

RANGE3D_FUNCTION(range3d_compact) {
    PreventCommandDuringRecovery("range3d_compact()");
    maintain_with_children(PG_GETARG_OID(0), RowExclusiveLock,
                           [](const OpenIndex& opened) { compact_index(opened.index); });
    PG_RETURN_VOID();
}

}  // namespace range3d
