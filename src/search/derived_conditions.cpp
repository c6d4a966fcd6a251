#include "search/derived_conditions.h"

extern "C" {
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
}

namespace range3d {
namespace {

bool passes(const Column& column, ScanKeyData& key, TableRow& row) {
    bool is_null = false;
    const Datum value = row.value_of(key.sk_attno - 1, is_null);
    if ((key.sk_flags & SK_SEARCHNULL) != 0) return is_null;
    if ((key.sk_flags & SK_SEARCHNOTNULL) != 0 || is_null) return !is_null;

    // The equality for all types learns its type from the expression that calls it.
    FmgrInfo function;
    fmgr_info_copy(&function, &key.sk_func, CurrentMemoryContext);
    auto* typed = reinterpret_cast<Expr*>(makeNullConst(column.type, -1, column.collation));
    function.fn_expr = reinterpret_cast<Node*>(
        make_opclause(InvalidOid, BOOLOID, false, typed, typed, InvalidOid, InvalidOid));
    bool any = false;
    for_each_operand(key, [&](Datum operand) {
        any = any || DatumGetBool(FunctionCall2Coll(&function, key.sk_collation, value, operand));
    });
    return any;
}

}  // namespace

void DerivedConditions::start() {
    const Column& column = *search_.columns.column_with_forms();
    has_unsound_operand_ = false;
    MemoryContext caller = MemoryContextSwitchTo(search_.keys_memory);
    for (const ScanKeyData& key : search_.keys()) {
        if (!is_derived(search_.columns, key) || (key.sk_flags & SK_ISNULL) != 0) continue;
        has_unsound_operand_ |= !column.kind->has_sound_box(column, key.sk_argument);
    }
    MemoryContextSwitchTo(caller);
    RowCheck::start();
}

bool DerivedConditions::admit(const Rows& row) {
    Entry& entry = row.entries[0];
    const Column& column = *search_.columns.column_with_forms();
    if (!entry.is_unsure() || (!has_unsound_operand_ && form_of(column, entry) != Form::kOdd))
        return true;
    return test_row(entry, [&](TableRow& found) {
        bool is_null = false;
        const Datum value = found.value_of(search_.columns.position_with_forms(), is_null);
        if (is_null || (!has_unsound_operand_ && column.kind->has_sound_box(column, value)))
            return true;
        entry.tag &= ~Entry::kUnsure;
        return passes_written_conditions(found);
    });
}

bool DerivedConditions::passes_written_conditions(TableRow& row) const {
    const Columns& columns = search_.columns;
    return std::ranges::all_of(search_.keys(), [&](ScanKeyData& key) {
        return is_derived(columns, key) || passes(columns[key.sk_attno - 1], key, row);
    });
}

}  // namespace range3d
