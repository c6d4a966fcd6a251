#include "paths/shown_families.h"

#include "classes/hashed.h"

extern "C" {
#include "access/htup_details.h"
#include "catalog/pg_am.h"
#include "catalog/pg_opfamily.h"
#include "catalog/pg_type.h"
#include "utils/syscache.h"
}

namespace range3d {
namespace {

// It has the real family's name behind "range3d_", and its schema. InvalidOid if there is none.
Oid gist_twin_of(Oid family) {
    HeapTuple tuple = SearchSysCache1(OPFAMILYOID, ObjectIdGetDatum(family));
    if (!HeapTupleIsValid(tuple)) elog(ERROR, "cache lookup failed for operator family %u", family);
    const auto* form = reinterpret_cast<Form_pg_opfamily>(GETSTRUCT(tuple));
    char name[NAMEDATALEN];
    snprintf(name, sizeof(name), "range3d_%s", NameStr(form->opfname));
    const Oid twin =
        GetSysCacheOid3(OPFAMILYAMNAMENSP, Anum_pg_opfamily_oid, ObjectIdGetDatum(GIST_AM_OID),
                        CStringGetDatum(name), ObjectIdGetDatum(form->opfnamespace));
    ReleaseSysCache(tuple);
    return twin;
}

}  // namespace

Oid equality_for_all_types(Oid family) {
    return get_opfamily_member(family, ANYELEMENTOID, ANYELEMENTOID, BTEqualStrategyNumber);
}

Oid family_to_show(const IndexOptInfo* index, int column) {
    const Oid own = index->opfamily[column];
    const bool is_hashed = index->opcintype[column] == ANYELEMENTOID && !index->hypothetical &&
                           OidIsValid(equality_for_all_types(own));
    const auto attribute = static_cast<AttrNumber>(column + 1);
    const Oid shown = is_hashed
                          ? hash_family_of(getBaseType(get_atttype(index->indexoid, attribute)))
                          : gist_twin_of(own);
    return OidIsValid(shown) ? shown : own;
}

}  // namespace range3d
