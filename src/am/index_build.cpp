#include "am/index_build.h"

#include "classes/columns.h"
#include "server/host.h"
#include "storage/run_lock.h"

extern "C" {
#include "access/tableam.h"
#include "commands/progress.h"
#include "pgstat.h"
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
    uint64 odd_entries;
    RowMemory memory;
};

void add_row(Relation index, ItemPointer tid, Datum* values, bool* is_null, bool is_alive,
             void* state) {
    TableScan& scan = *static_cast<TableScan*>(state);
    const FullEntry entry =
        scan.memory.run([&] { return scan.columns.entry_of(values, is_null, *tid); });
    scan.consumer.add(entry);
    const Column* column = scan.columns.column_with_forms();
    if (column != nullptr && form_of(*column, entry.entry) == Form::kOdd) scan.odd_entries++;
    if (++scan.entries % kRowsPerProgressReport == 0) {
        pgstat_progress_update_param(PROGRESS_CREATEIDX_TUPLES_DONE,
                                     static_cast<int64>(scan.entries));
    }
}

}  // namespace

uint64 IndexBuild::scan_table(EntryConsumer& consumer) {
    pgstat_progress_update_param(PROGRESS_CREATEIDX_SUBPHASE, kScanningTable);
    TableScan scan = {Columns::of(index_), consumer, 0, 0, RowMemory()};
    result_.heap_tuples =
        table_index_build_scan(heap_, index_, info_, true, true, add_row, &scan, nullptr);
    result_.index_tuples = static_cast<double>(scan.entries);
    if (2 * scan.odd_entries > scan.entries) {
        ereport(
            WARNING,
            errmsg("most values in index \"%s\" are not points", RelationGetRelationName(index_)),
            errdetail("Every search must check each of those %llu rows.",
                      static_cast<unsigned long long>(scan.odd_entries)),
            errhint("A GiST index suits this column better."));
    }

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
