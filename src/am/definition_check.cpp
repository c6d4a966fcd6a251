// This hook refuses an index's columns as its catalog rows are made. The build would be too late
// for a concurrent one, which has committed them by then, and never comes for a partitioned one.
// ALTER INDEX is checked too, as its options are parsed without the index.
#include "am/routines.h"
#include "classes/columns.h"
#include "classes/refusal.h"
#include "storage/options.h"

extern "C" {
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/objectaccess.h"
#include "catalog/pg_index.h"
#include "commands/defrem.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"
}

namespace range3d {
namespace {

object_access_hook_type previous_hook = nullptr;

// Calls `read` with a catalog's row for the index. This command's rows are not yet in the caches.
template <typename Read>
void read_own_row(Relation index, Oid catalog_oid, Oid catalog_index, AttrNumber column,
                  Read read) {
    Relation catalog = table_open(catalog_oid, AccessShareLock);
    ScanKeyData key;
    ScanKeyInit(&key, column, BTEqualStrategyNumber, F_OIDEQ,
                ObjectIdGetDatum(RelationGetRelid(index)));
    SysScanDesc scan = systable_beginscan(catalog, catalog_index, true, SnapshotSelf, 1, &key);
    HeapTuple tuple = systable_getnext(scan);
    if (!HeapTupleIsValid(tuple))
        elog(ERROR, "could not find tuple for index %u", RelationGetRelid(index));
    read(tuple, RelationGetDescr(catalog));
    systable_endscan(scan);
    table_close(catalog, AccessShareLock);
}

void check_definition(Relation index, bool is_new) {
    bool has_extras = false;
    read_own_row(index, IndexRelationId, IndexRelidIndexId, Anum_pg_index_indexrelid,
                 [&](HeapTuple tuple, TupleDesc descriptor) {
                     bool is_null = false;
                     const auto* classes = reinterpret_cast<const oidvector*>(DatumGetPointer(
                         heap_getattr(tuple, Anum_pg_index_indclass, descriptor, &is_null)));
                     Oid types[INDEX_MAX_KEYS];
                     std::transform(classes->values, classes->values + classes->dim1, types,
                                    get_opclass_input_type);
                     const Columns columns(*reinterpret_cast<Form_pg_index>(GETSTRUCT(tuple)),
                                           types, RelationGetDescr(index), is_new);
                     has_extras = columns.extras().count > 0;
                 });
    if (!has_extras) return;
    read_own_row(index, RelationRelationId, ClassOidIndexId, Anum_pg_class_oid,
                 [](HeapTuple tuple, TupleDesc descriptor) {
                     bool is_null = false;
                     const Datum options =
                         heap_getattr(tuple, Anum_pg_class_reloptions, descriptor, &is_null);
                     if (!is_null && asks_for_guarantee(options)) refuse_guarantee();
                 });
}

void on_object_access(ObjectAccessType access, Oid catalog, Oid object, int part, void* argument) {
    if (previous_hook != nullptr) previous_hook(access, catalog, object, part, argument);
    if ((access != OAT_POST_CREATE && access != OAT_POST_ALTER) || catalog != RelationRelationId ||
        part != 0)
        return;
    Relation relation = RelationIdGetRelation(object);
    if (relation == nullptr) return;
    const FormData_pg_class& form = *relation->rd_rel;
    // Release 1.0 could leave an index that it had refused, which must stay open to ALTER and DROP.
    if ((form.relkind == RELKIND_INDEX || form.relkind == RELKIND_PARTITIONED_INDEX) &&
        form.relam == get_am_oid("range3d", true) &&
        (access == OAT_POST_CREATE || relation->rd_index->indisready)) {
        check_definition(relation, access == OAT_POST_CREATE);
    }
    RelationClose(relation);
}

}  // namespace

void install_definition_check() {
    previous_hook = object_access_hook;
    object_access_hook = on_object_access;
}

}  // namespace range3d
