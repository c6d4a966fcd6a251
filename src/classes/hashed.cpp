#include "classes/hashed.h"

#include "classes/comparison.h"
#include "classes/lasting_hash.h"

extern "C" {
#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/typcache.h"
}

namespace range3d {
namespace {

// Part of the stored format. A search then fetches one row in a million in vain.
constexpr uint32 kHashMask = (1U << 20) - 1;

// Such a value is its own key.
bool is_label(const TypeCacheEntry& type) {
    return type.type_id == BOOLOID || type.typtype == TYPTYPE_ENUM;
}

TypeCacheEntry& type_of(const Column& column) {
    return *lookup_type_cache(column.type, TYPECACHE_HASH_PROC_FINFO);
}

Key key_of(const Column& column, Datum value) {
    TypeCacheEntry& type = type_of(column);
    if (is_label(type))
        return integer_key(column.type == BOOLOID ? DatumGetBool(value) : DatumGetObjectId(value));
    if (!has_lasting_hash(column.type, column.collation)) return kUnknownKey;
    return integer_key(
        DatumGetUInt32(FunctionCall1Coll(&type.hash_proc_finfo, column.collation, value)) &
        kHashMask);
}

class HashedClass final : public ColumnClass {
public:
    HashedClass() : ColumnClass({.min_axes = 0, .max_axes = 0, .has_unknown_keys = true}) {}

    bool serves(Oid type) const override { return type == ANYELEMENTOID; }
    AxisKind axis_kind(Oid type) const override { return AxisKind::kInteger; }

    OperatorUse use_of(StrategyNumber strategy, Oid type, Oid operand_type) const override {
        return strategy == BTEqualStrategyNumber && operand_type == type ? OperatorUse::kSearch
                                                                         : OperatorUse::kNone;
    }

    Form to_keys(const Column& column, Datum value, Key* keys) const override {
        keys[0] = key_of(column, value);
        return Form::kPoint;
    }

    // Release 1.1 stored a hash of any type.
    bool trusts_keys(const Column& column) const override {
        return has_lasting_hash(column.type, column.collation);
    }

    bool can_return(const Column& column) const override { return is_label(type_of(column)); }

    Datum to_value(const Column& column, Form form, const Key* keys, char* space) const override {
        return ObjectIdGetDatum(static_cast<Oid>(integer_of(keys[0])));
    }

    void match(const Column& column, const Operand& operand,
               ByForm<Region>& regions) const override {
        const Key key = key_of(column, operand.value);
        const EqualRange equal = {key, key, is_label(type_of(column))};
        regions[Form::kPoint] = trusts_keys(column)
                                    ? region_of_comparison(BTEqualStrategyNumber, equal)
                                    : Region::unknown();
    }
};

const HashedClass hashed_class;

}  // namespace

Oid hash_family_of(Oid type) {
    const TypeCacheEntry* entry = lookup_type_cache(type, TYPECACHE_HASH_PROC);
    return OidIsValid(entry->hash_proc) ? entry->hash_opf : InvalidOid;
}

// The type's own equality. The planner puts it in place of an operator that the family lacks.
RANGE3D_FUNCTION(range3d_equal) {
    const Oid type = get_fn_expr_argtype(fcinfo->flinfo, 0);
    if (!OidIsValid(type)) elog(ERROR, "could not determine the type to compare");
    FmgrInfo& equality = lookup_type_cache(type, TYPECACHE_EQ_OPR_FINFO)->eq_opr_finfo;
    if (!OidIsValid(equality.fn_oid)) {
        ereport(
            ERROR, errcode(ERRCODE_UNDEFINED_FUNCTION),
            errmsg("could not identify an equality operator for type %s", format_type_be(type)));
    }
    return FunctionCall2Coll(&equality, PG_GET_COLLATION(), PG_GETARG_DATUM(0), PG_GETARG_DATUM(1));
}

}  // namespace range3d
