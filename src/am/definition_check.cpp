#include "am/definition_check.h"

#include "am/routines.h"
#include "classes/columns.h"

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

// The new pg_index row is not yet visible to the caches.
void check_new_index(Relation index) {
    Relation catalog = table_open(IndexRelationId, AccessShareLock);
    ScanKeyData key;
    ScanKeyInit(&key, Anum_pg_index_indexrelid, BTEqualStrategyNumber, F_OIDEQ,
                ObjectIdGetDatum(RelationGetRelid(index)));
    SysScanDesc scan = systable_beginscan(catalog, IndexRelidIndexId, true, SnapshotSelf, 1, &key);
    HeapTuple tuple = systable_getnext(scan);
    if (!HeapTupleIsValid(tuple))
        elog(ERROR, "could not find tuple for index %u", RelationGetRelid(index));

    bool is_null = false;
    const auto* classes = reinterpret_cast<const oidvector*>(DatumGetPointer(
        heap_getattr(tuple, Anum_pg_index_indclass, RelationGetDescr(catalog), &is_null)));
    Oid types[INDEX_MAX_KEYS];
    std::transform(classes->values, classes->values + classes->dim1, types, get_opclass_input_type);
    const Columns checked(*reinterpret_cast<Form_pg_index>(GETSTRUCT(tuple)), types,
                          RelationGetDescr(index));

    systable_endscan(scan);
    table_close(catalog, AccessShareLock);
}

void on_object_access(ObjectAccessType access, Oid catalog, Oid object, int part, void* argument) {
    if (previous_hook != nullptr) previous_hook(access, catalog, object, part, argument);
    if (access != OAT_POST_CREATE || catalog != RelationRelationId || part != 0) return;

    Relation relation = RelationIdGetRelation(object);
    if (relation == nullptr) return;
    const FormData_pg_class& form = *relation->rd_rel;
    if ((form.relkind == RELKIND_INDEX || form.relkind == RELKIND_PARTITIONED_INDEX) &&
        form.relam == get_am_oid("range3d", true)) {
        check_new_index(relation);
    }
    RelationClose(relation);
}

}  // namespace

void install_definition_check() {
    previous_hook = object_access_hook;
    object_access_hook = on_object_access;
}

}  // namespace range3d
