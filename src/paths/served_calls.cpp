#include "paths/served_calls.h"

#include "search/derived_conditions.h"

namespace range3d {

const ServedFunction* function_called_by(Expr* condition, const ColumnClass& kind, Oid type) {
    if (!IsA(condition, FuncExpr)) return nullptr;
    const Oid called = castNode(FuncExpr, condition)->funcid;
    if (get_func_namespace(called) != schema_of_type(type)) return nullptr;
    const char* name = get_func_name(called);
    for (const ServedFunction& function : kind.functions()) {
        if (strcmp(function.name, name) == 0) return &function;
    }
    return nullptr;
}

Expr* derive_condition(PlannerInfo* root, const ServedFunction& function, const FuncExpr& call,
                       Expr* column, Oid family, int axes) {
    const auto argument = [&](int i) { return static_cast<Node*>(list_nth(call.args, i)); };
    const bool is_commuted = !equal(argument(0), column);
    Expr* condition = function.derive({root, family, axes, get_func_namespace(call.funcid), column,
                                       argument(is_commuted ? 0 : 1),
                                       function.has_radius ? argument(2) : nullptr, is_commuted});
    if (condition != nullptr) castNode(OpExpr, condition)->inputcollid = kDerivedConditionMark;
    return condition;
}

}  // namespace range3d
