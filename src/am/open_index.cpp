#include "am/open_index.h"

#include "am/routines.h"

extern "C" {
#include "access/table.h"
#include "access/xlog.h"
#include "catalog/index.h"
#include "catalog/pg_authid.h"
#include "utils/lsyscache.h"
}

namespace range3d {
namespace {

[[noreturn]] void report_missing(Oid oid) {
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
            errmsg("relation with OID %u does not exist", oid));
}

[[noreturn]] void report_other_kind(Oid oid) {
    const char* name = get_rel_name(oid);
    if (name == nullptr) report_missing(oid);
    ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
            errmsg("\"%s\" is not a range3d index", name));
}

void check_privilege(Oid heap, Oid index, Privilege privilege) {
    const Oid role = GetUserId();
    if (may_maintain(heap, role)) return;
    if (privilege == Privilege::kMaintain) {
        aclcheck_error(ACLCHECK_NOT_OWNER, OBJECT_INDEX, get_rel_name(index));
    }
    if (pg_class_aclcheck(heap, role, ACL_SELECT) != ACLCHECK_OK &&
        !has_privs_of_role(role, ROLE_PG_STAT_SCAN_TABLES)) {
        aclcheck_error(ACLCHECK_NO_PRIV, OBJECT_TABLE, get_rel_name(heap));
    }
}

void check_storage(Relation index) {
    const char* name = RelationGetRelationName(index);
    if (RELATION_IS_OTHER_TEMP(index)) {
        ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                errmsg("cannot access temporary indexes of other sessions"));
    }
    if (!RelationIsPermanent(index) && RecoveryInProgress()) {
        ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                errmsg("cannot access unlogged index \"%s\" during recovery", name));
    }
    if (!index->rd_index->indisready) {
        ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
                errmsg("index \"%s\" has not been built", name),
                errhint("Wait for its concurrent build, or REINDEX it if that failed."));
    }
}

}  // namespace

OpenIndex open_index(Oid oid, LOCKMODE lock, Privilege privilege) {
    const Oid heap_oid = IndexGetRelation(oid, true);
    if (!OidIsValid(heap_oid)) report_other_kind(oid);
    // Before locking, so that a user cannot hold up a table that is closed to them.
    check_privilege(heap_oid, oid, privilege);

    OpenIndex opened = {table_open(heap_oid, lock), nullptr};
    if (IndexGetRelation(oid, true) != heap_oid) report_missing(oid);
    opened.index = index_open(oid, lock);
    check_privilege(heap_oid, oid, privilege);
    if (opened.index->rd_indam->ambuild != build_index) report_other_kind(oid);
    check_storage(opened.index);
    return opened;
}

void OpenIndex::close() const {
    index_close(index, NoLock);
    table_close(heap, NoLock);
}

}  // namespace range3d
