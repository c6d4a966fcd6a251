// These are the access method's callbacks, each defined in the file named after its duty.
#pragma once

#include "server/pg.h"

extern "C" {
#include "access/amapi.h"
#include "nodes/execnodes.h"
#include "nodes/pathnodes.h"
}

namespace range3d {

IndexBuildResult* build_index(Relation heap, Relation index, IndexInfo* info);
void build_empty_index(Relation index);
char* build_phase_name(int64 phase);

bool insert_row(Relation index, Datum* values, bool* is_null, ItemPointer tid, Relation heap,
                IndexUniqueCheck check_unique, bool index_unchanged, IndexInfo* info);

IndexBulkDeleteResult* bulk_delete(IndexVacuumInfo* info, IndexBulkDeleteResult* stats,
                                   IndexBulkDeleteCallback callback, void* callback_state);
IndexBulkDeleteResult* vacuum_cleanup(IndexVacuumInfo* info, IndexBulkDeleteResult* stats);

IndexScanDesc begin_scan(Relation index, int key_count, int order_count);
void restart_scan(IndexScanDesc scan, ScanKey keys, int key_count, ScanKey orders, int order_count);
bool get_tuple(IndexScanDesc scan, ScanDirection direction);
int64 get_bitmap(IndexScanDesc scan, TIDBitmap* bitmap);
void begin_parallel_scan(void* shared);
void restart_parallel_scan(IndexScanDesc scan);
void end_scan(IndexScanDesc scan);

bool validate_opclass(Oid opclass);

// Once, when the library is loaded, which naming the access method does.
void install_definition_check();

}  // namespace range3d
