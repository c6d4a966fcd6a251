#include "planner/served_calls.h"

#include "search/derived_conditions.h"

extern "C" {
#include "catalog/pg_namespace.h"
#include "optimizer/paths.h"
#include "utils/fmgroids.h"
}

namespace range3d {
namespace {

// Null unless it serves. A radius of NaN is above every distance, but to the functions it is no
// radius.
Node* usable_radius(Node* radius, bool admits_equal, bool may_be_infinite) {
    if (IsA(radius, Const)) {
        const auto* constant = castNode(Const, radius);
        const double value = constant->constisnull ? NAN : DatumGetFloat8(constant->constvalue);
        return value >= 0 && std::isfinite(value) ? radius : nullptr;
    }
    if (admits_equal || !may_be_infinite) return nullptr;
    return call_of("float8smaller", PG_CATALOG_NAMESPACE, {radius, float_constant(HUGE_VAL)});
}

bool is_distance_of_key(const OpExpr& operation, const List* indexes) {
    for (IndexOptInfo* index :
         items_of<IndexOptInfo>(list_length(operation.args) == 2 ? indexes : NIL)) {
        for (int i = 0; i < index->nkeycolumns; i++) {
            const Oid type = index->opcintype[i];
            if ((match_index_to_operand(static_cast<Node*>(linitial(operation.args)), i, index) ||
                 match_index_to_operand(static_cast<Node*>(lsecond(operation.args)), i, index)) &&
                operation.opno ==
                    get_opfamily_member(index->opfamily[i], type, type, kDistanceStrategy))
                return true;
        }
    }
    return false;
}

}  // namespace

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

Expr* call_implied_by(Expr* condition, const List* indexes) {
    if (!IsA(condition, OpExpr)) return nullptr;
    const auto* comparison = castNode(OpExpr, condition);
    const Oid function = comparison->opfuncid;
    const bool is_less = function == F_FLOAT8LT || function == F_FLOAT8LE;
    if (!is_less && function != F_FLOAT8GT && function != F_FLOAT8GE) return nullptr;
    auto* measured = static_cast<Node*>(list_nth(comparison->args, is_less ? 0 : 1));
    if (!IsA(measured, OpExpr) || !is_distance_of_key(*castNode(OpExpr, measured), indexes))
        return nullptr;

    auto* a = static_cast<Node*>(linitial(castNode(OpExpr, measured)->args));
    auto* b = static_cast<Node*>(lsecond(castNode(OpExpr, measured)->args));
    const Oid type = getBaseType(exprType(a));
    for (const ServedFunction& within : ColumnClass::find(type)->functions()) {
        if (!within.bounds_distance) continue;
        Node* radius = usable_radius(
            static_cast<Node*>(list_nth(comparison->args, is_less ? 1 : 0)),
            function == F_FLOAT8LE || function == F_FLOAT8GE, within.bounds_any_distance);
        return reinterpret_cast<Expr*>(call_of(within.name, schema_of_type(type), {a, b, radius}));
    }
    return nullptr;
}

}  // namespace range3d
