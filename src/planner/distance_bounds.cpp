#include "planner/distance_bounds.h"

#include <utility>

#include "classes/column_class.h"
#include "core/base/vec.h"
#include "planner/function_calls.h"

extern "C" {
#include "catalog/pg_namespace.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "optimizer/paths.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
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
    return call_of("float8smaller", PG_CATALOG_NAMESPACE,
                   lappend(lappend(NIL, radius), float_constant(HUGE_VAL)));
}

// A call that is true wherever the condition is, or null.
Expr* implied_call(Expr* condition) {
    if (!IsA(condition, OpExpr)) return nullptr;
    const auto* comparison = castNode(OpExpr, condition);
    const Oid function = comparison->opfuncid;
    const bool is_less = function == F_FLOAT8LT || function == F_FLOAT8LE;
    if (!is_less && function != F_FLOAT8GT && function != F_FLOAT8GE) return nullptr;
    auto* measured = static_cast<Node*>(list_nth(comparison->args, is_less ? 0 : 1));
    if (!IsA(measured, OpExpr) || strcmp(get_opname(castNode(OpExpr, measured)->opno), "<->") != 0)
        return nullptr;

    const auto* distance = castNode(OpExpr, measured);
    Oid type = InvalidOid;
    Oid other_type = InvalidOid;
    op_input_types(distance->opno, &type, &other_type);
    const bool is_own = type_has_name(type, "point3d");
    if (type != other_type || (!is_own && !type_has_name(type, "geometry"))) return nullptr;
    Node* radius = usable_radius(static_cast<Node*>(list_nth(comparison->args, is_less ? 1 : 0)),
                                 function == F_FLOAT8LE || function == F_FLOAT8GE, is_own);
    if (radius == nullptr) return nullptr;
    return reinterpret_cast<Expr*>(call_of(is_own ? "point3d_dwithin" : "st_dwithin",
                                           get_func_namespace(get_opcode(distance->opno)),
                                           lappend(list_copy(distance->args), radius)));
}

struct Exchange {
    RestrictInfo* condition;
    Expr* written;
};

}  // namespace

void add_paths_for_distance_bounds(PlannerInfo* root, RelOptInfo* table) {
    Vec<Exchange> exchanges;
    for (const List* conditions : {table->baserestrictinfo, table->joininfo}) {
        ListCell* cell = nullptr;
        foreach (cell, conditions) {
            auto* condition = lfirst_node(RestrictInfo, cell);
            Expr* call = implied_call(condition->clause);
            if (call == nullptr) continue;
            exchanges.push_back({condition, std::exchange(condition->clause, call)});
            // The condition keeps this estimate, which a join would otherwise take for a third.
            condition->norm_selec = -1;
            clause_selectivity(root, reinterpret_cast<Node*>(condition), 0, JOIN_INNER, nullptr);
        }
    }
    if (exchanges.empty()) return;
    create_index_paths(root, table);
    for (const Exchange& exchange : exchanges) exchange.condition->clause = exchange.written;
}

}  // namespace range3d
