#include "planner/distance_bounds.h"

#include <utility>

#include "classes/column_class.h"
#include "core/base/vec.h"
#include "planner/cost.h"
#include "server/expressions.h"

extern "C" {
#include "catalog/pg_namespace.h"
#include "catalog/pg_type.h"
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

// Only range3d allows for the call's rounding. And a boolean key could equal the call, which would
// then pass for the condition itself.
bool may_take_calls(const IndexOptInfo* index) {
    ListCell* cell = nullptr;
    foreach (cell, index->indexprs) {
        if (exprType(static_cast<Node*>(lfirst(cell))) == BOOLOID) return false;
    }
    return is_range3d(index);
}

bool is_distance_of_key(const OpExpr& operation, const List* indexes) {
    ListCell* cell = nullptr;
    foreach (cell, list_length(operation.args) == 2 ? indexes : NIL) {
        auto* index = lfirst_node(IndexOptInfo, cell);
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

// A call that is true wherever the condition is, or null.
Expr* implied_call(Expr* condition, const List* indexes) {
    if (!IsA(condition, OpExpr)) return nullptr;
    const auto* comparison = castNode(OpExpr, condition);
    const Oid function = comparison->opfuncid;
    const bool is_less = function == F_FLOAT8LT || function == F_FLOAT8LE;
    if (!is_less && function != F_FLOAT8GT && function != F_FLOAT8GE) return nullptr;
    auto* measured = static_cast<Node*>(list_nth(comparison->args, is_less ? 0 : 1));
    if (!IsA(measured, OpExpr) || !is_distance_of_key(*castNode(OpExpr, measured), indexes))
        return nullptr;

    const auto* distance = castNode(OpExpr, measured);
    const Oid type = getBaseType(exprType(static_cast<Node*>(linitial(distance->args))));
    const bool is_own = type_has_name(type, "point3d");
    if (!is_own && !type_has_name(type, "geometry")) return nullptr;
    Node* radius = usable_radius(static_cast<Node*>(list_nth(comparison->args, is_less ? 1 : 0)),
                                 function == F_FLOAT8LE || function == F_FLOAT8GE, is_own);
    if (radius == nullptr) return nullptr;
    return reinterpret_cast<Expr*>(call_of(is_own ? "point3d_dwithin" : "st_dwithin",
                                           get_func_namespace(get_opcode(distance->opno)),
                                           lappend(list_copy(distance->args), radius)));
}

// The condition keeps this estimate, which a join would otherwise take for a third.
void estimate_anew(PlannerInfo* root, const RelOptInfo* table, RestrictInfo* condition) {
    SpecialJoinInfo* join = makeNode(SpecialJoinInfo);
    join->jointype = JOIN_INNER;
    join->min_lefthand = join->syn_lefthand =
        bms_difference(condition->clause_relids, table->relids);
    join->min_righthand = join->syn_righthand = table->relids;
    condition->norm_selec = -1;
    clause_selectivity(root, reinterpret_cast<Node*>(condition), 0, JOIN_INNER, join);
}

struct Exchange {
    RestrictInfo* condition;
    Expr* written;
};

}  // namespace

void add_paths_for_distance_bounds(PlannerInfo* root, RelOptInfo* table) {
    List* indexes = NIL;
    ListCell* cell = nullptr;
    foreach (cell, table->indexlist) {
        if (may_take_calls(lfirst_node(IndexOptInfo, cell)))
            indexes = lappend(indexes, lfirst(cell));
    }
    Vec<Exchange> exchanges;
    for (const List* conditions : {table->baserestrictinfo, table->joininfo}) {
        foreach (cell, conditions) {
            auto* condition = lfirst_node(RestrictInfo, cell);
            Expr* call = implied_call(condition->clause, indexes);
            if (call == nullptr) continue;
            exchanges.push_back({condition, std::exchange(condition->clause, call)});
            estimate_anew(root, table, condition);
        }
    }
    if (exchanges.empty()) return;
    std::swap(table->indexlist, indexes);
    create_index_paths(root, table);
    std::swap(table->indexlist, indexes);
    for (const Exchange& exchange : exchanges) exchange.condition->clause = exchange.written;
}

}  // namespace range3d
