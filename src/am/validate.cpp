#include "am/routines.h"
#include "classes/column_class.h"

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

bool is_known(const FormData_pg_amop& member, Oid class_type) {
    const Oid left = member.amoplefttype;
    const Oid right = member.amoprighttype;
    const ColumnClass* kind = ColumnClass::find(class_type == ANYELEMENTOID ? class_type : left);
    const bool orders = member.amoppurpose == AMOP_ORDER;
    if (kind == nullptr) return false;
    OperatorUse use = kind->use_of(member.amopstrategy, left, right);
    if (kind->traits.min_axes > 1 && RegionValue::is_type(right)) {
        if (takes_region(member.amopstrategy)) use = OperatorUse::kSearch;
        if (member.amopstrategy == kRegionDistanceStrategy) use = OperatorUse::kOrder;
    }
    return use != OperatorUse::kNone && orders == (use == OperatorUse::kOrder) &&
           check_amop_signature(member.amopopr, orders ? FLOAT8OID : BOOLOID, left, right);
}

// A family needs the searches that compare the type with itself.
bool lacks_operator(const ColumnClass& kind, Oid family, Oid type) {
    for (int16 strategy = 1; strategy <= kMaxStrategy; strategy++) {
        if (kind.use_of(strategy, type, type) == OperatorUse::kSearch &&
            !OidIsValid(get_opfamily_member(family, type, type, strategy))) {
            return true;
        }
    }
    return false;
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
    const ColumnClass* kind = ColumnClass::find(type);
    if (kind == nullptr) complain("is for an unsupported type");
    // Before version 1.1 of the extension, the class for any type has no operator.
    if (kind != nullptr && type != ANYELEMENTOID && lacks_operator(*kind, form->opcfamily, type))
        complain("is missing operators");

    CatCList* members = SearchSysCacheList1(AMOPSTRATEGY, ObjectIdGetDatum(form->opcfamily));
    for (int i = 0; i < members->n_members; i++) {
        const auto* member = reinterpret_cast<Form_pg_amop>(GETSTRUCT(&members->members[i]->tuple));
        if (is_known(*member, type)) continue;
        complain(psprintf("has operator %s with unsupported strategy number %d or signature",
                          format_operator(member->amopopr), member->amopstrategy));
    }
    ReleaseCatCacheList(members);
    ReleaseSysCache(tuple);
    return valid;
}

}  // namespace range3d
