#include "am/routines.h"
#include "classes/columns.h"

extern "C" {
#include "access/amvalidate.h"
#include "access/htup_details.h"
#include "catalog/pg_amop.h"
#include "catalog/pg_opclass.h"
#include "catalog/pg_type.h"
#include "utils/catcache.h"
#include "utils/lsyscache.h"
#include "utils/regproc.h"
#include "utils/syscache.h"
}

namespace range3d {
namespace {

// Scans know an operator by its strategy and types alone, so no others may be in a family.
bool is_known(const FormData_pg_amop& member) {
    const Oid left = member.amoplefttype;
    const Oid right = member.amoprighttype;
    const bool orders = member.amopstrategy == kDistanceStrategy;
    if (member.amoppurpose != (orders ? AMOP_ORDER : AMOP_SEARCH) ||
        !check_amop_signature(member.amopopr, orders ? FLOAT8OID : BOOLOID, left, right)) {
        return false;
    }
    if (is_axis_type(left)) {
        return member.amopstrategy <= BTMaxStrategyNumber && is_axis_type(right) &&
               group_of(left) == group_of(right);
    }
    if (!is_point3d_type(left)) return false;
    if (member.amopstrategy == kInBoxStrategy) return is_bbox3d_type(right);
    return (orders || member.amopstrategy == kSamePointStrategy) && right == left;
}

bool lacks_operator(Oid family, Oid type) {
    if (is_axis_type(type)) {
        for (int16 strategy = 1; strategy <= BTMaxStrategyNumber; strategy++) {
            if (!OidIsValid(get_opfamily_member(family, type, type, strategy))) return true;
        }
        return false;
    }
    return is_point3d_type(type) &&
           !OidIsValid(get_opfamily_member(family, type, type, kSamePointStrategy));
}

}  // namespace

bool validate_opclass(Oid opclass) {
    HeapTuple tuple = SearchSysCache1(CLAOID, ObjectIdGetDatum(opclass));
    if (!HeapTupleIsValid(tuple)) elog(ERROR, "cache lookup failed for operator class %u", opclass);
    const auto* form = reinterpret_cast<Form_pg_opclass>(GETSTRUCT(tuple));
    bool valid = true;
    const auto complain = [&](const char* problem) {
        ereport(INFO, errcode(ERRCODE_INVALID_OBJECT_DEFINITION),
                errmsg("operator class \"%s\" of access method range3d %s", NameStr(form->opcname),
                       problem));
        valid = false;
    };

    const Oid type = form->opcintype;
    if (!is_axis_type(type) && !is_point3d_type(type) && type != ANYELEMENTOID) {
        complain("is for an unsupported type");
    }
    if (lacks_operator(form->opcfamily, type)) complain("is missing operators");

    CatCList* members = SearchSysCacheList1(AMOPSTRATEGY, ObjectIdGetDatum(form->opcfamily));
    for (int i = 0; i < members->n_members; i++) {
        const auto* member = reinterpret_cast<Form_pg_amop>(GETSTRUCT(&members->members[i]->tuple));
        if (is_known(*member)) continue;
        complain(psprintf("has operator %s with unsupported strategy number %d or signature",
                          format_operator(member->amopopr), member->amopstrategy));
    }
    ReleaseCatCacheList(members);
    ReleaseSysCache(tuple);
    return valid;
}

}  // namespace range3d
