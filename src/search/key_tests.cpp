#include "search/key_tests.h"

extern "C" {
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
}

namespace range3d {

KeyTests::KeyTests(const Search& search) : search_(search) {
    for (ScanKeyData& key : search.keys()) {
        functions_.push_back({});
        fmgr_info_copy(&functions_.back(), &key.sk_func, CurrentMemoryContext);
        // The equality for all types learns its type from the expression that calls it.
        const Column& column = search.columns[key.sk_attno - 1];
        auto* typed = reinterpret_cast<Expr*>(makeNullConst(column.type, -1, column.collation));
        functions_.back().fn_expr = reinterpret_cast<Node*>(
            make_opclause(InvalidOid, BOOLOID, false, typed, typed, InvalidOid, InvalidOid));
    }
}

bool KeyTests::passes(const ScanKeyData& key, TableRow& row) const {
    bool is_null = false;
    const Datum value = row.value_of(key.sk_attno - 1, is_null);
    if ((key.sk_flags & SK_SEARCHNULL) != 0) return is_null;
    if ((key.sk_flags & SK_SEARCHNOTNULL) != 0 || is_null) return !is_null;

    FmgrInfo* function = &functions_[&key - search_.keys().data()];
    bool any = false;
    for_each_operand(key, [&](Datum operand) {
        any = any || DatumGetBool(FunctionCall2Coll(function, key.sk_collation, value, operand));
    });
    return any;
}

}  // namespace range3d
