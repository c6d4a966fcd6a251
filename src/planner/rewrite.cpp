#include "planner/rewrite.h"

#include "planner/hashed_columns.h"
#include "planner/index_count.h"
#include "planner/postgis_functions.h"
#include "server/expressions.h"

extern "C" {
#include "access/sysattr.h"
#include "optimizer/optimizer.h"
#include "optimizer/paths.h"
#include "optimizer/restrictinfo.h"
#include "utils/lsyscache.h"
}

namespace range3d {
namespace {

bool is_list_on(PlannerInfo* root, const RestrictInfo& condition, IndexOptInfo* index, int column) {
    if (!IsA(condition.clause, ScalarArrayOpExpr)) return false;
    const auto* list = castNode(ScalarArrayOpExpr, condition.clause);
    const Oid collation = index->indexcollations[column];
    return list->useOr &&
           match_index_to_operand(static_cast<Node*>(linitial(list->args)), column, index) &&
           op_in_opfamily(list->opno, index->opfamily[column]) &&
           (!OidIsValid(collation) || collation == list->inputcollid) &&
           is_pseudo_constant_for_index(root, static_cast<Node*>(lsecond(list->args)), index);
}

// Before 17, PostgreSQL keeps a condition with ANY on a later column from an ordered scan, because
// it would upset a B-tree's order. It does not upset that of distances.
void restore_list_conditions(PlannerInfo* root, IndexPath* path) {
    if (path->indexorderbys == NIL) return;
    IndexOptInfo* index = path->indexinfo;
    ListCell* cell = nullptr;
    foreach (cell, index->indrestrictinfo) {
        auto* condition = lfirst_node(RestrictInfo, cell);
        if (condition->pseudoconstant || !restriction_is_securely_promotable(condition, index->rel))
            continue;
        for (int column = 1; column < index->nkeycolumns; column++) {
            if (!is_list_on(root, *condition, index, column) ||
                is_redundant_with_indexclauses(condition, path->indexclauses))
                continue;
            IndexClause* clause = makeNode(IndexClause);
            clause->rinfo = condition;
            clause->indexquals = lappend(NIL, condition);
            clause->indexcol = static_cast<AttrNumber>(column);
            // Other paths share the list.
            path->indexclauses = lappend(list_copy(path->indexclauses), clause);
        }
    }
}

// The condition as it was written then filters the rows.
void drop_forbidden_conditions(PlannerInfo* root, IndexPath* path) {
    List* allowed = NIL;
    ListCell* cell = nullptr;
    foreach (cell, path->indexclauses) {
        auto* clause = lfirst_node(IndexClause, cell);
        Expr* condition = condition_in(clause);
        if (condition == clause->rinfo->clause ||
            may_execute(root, reinterpret_cast<Node*>(condition)))
            allowed = lappend(allowed, clause);
    }
    path->indexclauses = allowed;
}

// An index-only scan computes a value that is no point from its row, whether the query wants it or
// not.
void avoid_forbidden_expression(PlannerInfo* root, IndexPath* path, const Columns& columns) {
    const Column* column = columns.column_with_forms();
    if (column != nullptr && path->path.pathtype == T_IndexOnlyScan &&
        !may_execute(root, static_cast<Node*>(list_nth(path->indexinfo->indextlist,
                                                       columns.position_with_forms()))))
        path->path.pathtype = T_IndexScan;
}

bool needs_ctid(const RelOptInfo* table) {
    Bitmapset* used = nullptr;
    pull_varattnos(reinterpret_cast<Node*>(table->reltarget->exprs), table->relid, &used);
    ListCell* cell = nullptr;
    foreach (cell, table->baserestrictinfo) {
        pull_varattnos(reinterpret_cast<Node*>(lfirst_node(RestrictInfo, cell)->clause),
                       table->relid, &used);
    }
    return bms_is_member(SelfItemPointerAttributeNumber - FirstLowInvalidHeapAttributeNumber, used);
}

// The executor reorders rows by their true distances, but not in every case. The planner has no
// way to ask about that.
void respect_limits_of_reordering(IndexPath* path, const Columns& columns) {
    bool is_reordered = false;
    ListCell* cell = nullptr;
    foreach (cell, path->indexorderbycols) {
        is_reordered |= !columns[lfirst_int(cell)].kind->traits.has_exact_distances;
    }
    if (!is_reordered) return;
    // A reordered row loses its ctid, which FOR UPDATE needs too. And after a NULL distance, the
    // next one would be taken as exact.
    if (needs_ctid(path->indexinfo->rel) || list_length(path->indexorderbys) > 1) {
        path->indexorderbys = path->indexorderbycols = path->path.pathkeys = NIL;
    } else {
        // An index-only scan cannot reorder, and is offered in place of the other.
        path->path.pathtype = T_IndexScan;
    }
}

}  // namespace

void adapt_path(PlannerInfo* root, IndexPath* path, Relation index, const Columns& columns) {
    refine_derived_conditions(root, path, index, columns);
    restore_list_conditions(root, path);
    use_own_operators(path, index);
    drop_forbidden_conditions(root, path);
    avoid_forbidden_expression(root, path, columns);
    respect_limits_of_reordering(path, columns);
}

}  // namespace range3d
