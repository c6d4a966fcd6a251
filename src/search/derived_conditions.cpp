#include "search/derived_conditions.h"

#include "search/conditions.h"

extern "C" {
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
}

namespace range3d {
namespace {

bool passes(const Column& column, ScanKeyData& key, NullableDatum stored) {
    if ((key.sk_flags & SK_SEARCHNULL) != 0) return stored.isnull;
    if ((key.sk_flags & SK_SEARCHNOTNULL) != 0 || stored.isnull) return !stored.isnull;

    // The equality for all types learns its type from the expression that calls it.
    FmgrInfo function;
    fmgr_info_copy(&function, &key.sk_func, CurrentMemoryContext);
    auto* typed = reinterpret_cast<Expr*>(makeNullConst(column.type, -1, column.collation));
    function.fn_expr = reinterpret_cast<Node*>(
        make_opclause(InvalidOid, BOOLOID, false, typed, typed, InvalidOid, InvalidOid));
    bool any = false;
    for_each_operand(key, [&](Datum operand) {
        any = any ||
              DatumGetBool(FunctionCall2Coll(&function, key.sk_collation, stored.value, operand));
    });
    return any;
}

}  // namespace

DerivedConditions::DerivedConditions(const Columns& columns, std::span<ScanKeyData> keys)
    : columns_(&columns), keys_(keys) {
    for (const ScanKeyData& key : keys) {
        if (!is_derived(key) || (key.sk_flags & SK_ISNULL) != 0) continue;
        position_ = key.sk_attno - 1;
        column_ = &columns[position_];
        has_unsound_operand_ |= !column_->kind->has_sound_box(*column_, key.sk_argument);
    }
}

bool DerivedConditions::is_derived(const ScanKeyData& key) const {
    return key.sk_collation == kDerivedConditionMark &&
           (*columns_)[key.sk_attno - 1].kind->traits.has_forms;
}

Overlap DerivedConditions::judge(TableRow& row) const {
    const NullableDatum own = row.value_of(position_);
    if (own.isnull || (!has_unsound_operand_ && column_->kind->has_sound_box(*column_, own.value)))
        return Overlap::kAcross;
    for (ScanKeyData& key : keys_) {
        const int i = key.sk_attno - 1;
        if (!is_derived(key) && !passes((*columns_)[i], key, row.value_of(i)))
            return Overlap::kOutside;
    }
    return Overlap::kInside;
}

}  // namespace range3d
