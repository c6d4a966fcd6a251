// These look into the planner's indexes, paths and clauses.
#pragma once

#include "server/compat.h"

extern "C" {
#include "catalog/pg_am.h"
#include "optimizer/optimizer.h"
}

namespace range3d {

// The access method's amcostestimate.
void estimate_cost(PlannerInfo* root, IndexPath* path, double loop_count, Cost* startup_cost,
                   Cost* total_cost, Selectivity* selectivity, double* correlation, double* pages);

inline bool is_range3d(const IndexOptInfo* index) {
    return cost_estimator_of(index) == estimate_cost;
}

// False for a partial index whose predicate does not follow from the table's conditions.
inline bool holds_all_matches(const IndexOptInfo* index) {
    return index->indpred == NIL || index->predOK;
}

// See rivals.h.
inline bool is_rival(const IndexOptInfo* index) {
    return index->relam == GIST_AM_OID || index->relam == SPGIST_AM_OID;
}

// Null unless the table is a partition, a child or an arm of UNION ALL.
inline RelOptInfo* parent_of(PlannerInfo* root, const RelOptInfo* table) {
    const AppendRelInfo* link =
        root->append_rel_array != nullptr ? root->append_rel_array[table->relid] : nullptr;
    return link != nullptr ? root->simple_rel_array[link->parent_relid] : nullptr;
}

// As the planner divides a path's rows.
inline double processes_for(const Path& path) {
    constexpr double kLeaderLossPerWorker = 0.3;
    if (path.parallel_workers == 0) return 1;
    const double leader = Max(0.0, 1 - kLeaderLossPerWorker * path.parallel_workers);
    return path.parallel_workers + (parallel_leader_participation ? leader : 0);
}

// As the index gets it.
inline Expr* condition_in(const IndexClause* clause) {
    return linitial_node(RestrictInfo, clause->indexquals)->clause;
}

// Of a condition with an operator.
inline Expr* column_in(const IndexClause* clause) {
    return static_cast<Expr*>(linitial(castNode(OpExpr, condition_in(clause))->args));
}

// What a condition compares its column with. Null for a test for NULL.
inline Node* operand_in(const IndexClause* clause) {
    Expr* condition = condition_in(clause);
    if (IsA(condition, NullTest)) return nullptr;
    const List* arguments = IsA(condition, OpExpr) ? castNode(OpExpr, condition)->args
                                                   : castNode(ScalarArrayOpExpr, condition)->args;
    return static_cast<Node*>(lsecond(arguments));
}

}  // namespace range3d
