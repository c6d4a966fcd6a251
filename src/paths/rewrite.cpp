#include "paths/rewrite.h"

#include "paths/region_conditions.h"
#include "paths/served_calls.h"
#include "paths/shown_families.h"

extern "C" {
#include "access/sysattr.h"
#include "catalog/pg_type.h"
#include "optimizer/optimizer.h"
#include "optimizer/paths.h"
#include "optimizer/restrictinfo.h"
#include "utils/typcache.h"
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
    for (RestrictInfo* condition : items_of<RestrictInfo>(index->indrestrictinfo)) {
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

// False unless the operator is one of the family's, or the one that its equality for all types
// calls. Another may compare two types, or belong to a hash class that disagrees with the B-tree's.
template <typename Operation>
bool use_own_equality(PlannerInfo* root, Operation& operation, Oid family) {
    if (op_in_opfamily(operation.opno, family)) return true;
    const Oid type = exprType(static_cast<Node*>(linitial(operation.args)));
    if (operation.opno != lookup_type_cache(type, TYPECACHE_EQ_OPR)->eq_opr) return false;
    operation.opno = equality_for_all_types(family);
    operation.opfuncid = get_opcode(operation.opno);
    return may_execute(root, operation.opfuncid);
}

// Null if the index cannot take the clause, which then filters the rows as it was written.
Expr* own_condition(PlannerInfo* root, const IndexClause* clause, const Column& column,
                    IndexOptInfo* index, Oid family, List*& constants) {
    Expr* condition = condition_in(clause);
    if (column.kind->serves(ANYELEMENTOID) && !IsA(condition, NullTest)) {
        auto* copy = static_cast<Expr*>(copyObjectImpl(condition));
        const bool is_own =
            IsA(copy, OpExpr) ? use_own_equality(root, *castNode(OpExpr, copy), family)
                              : use_own_equality(root, *castNode(ScalarArrayOpExpr, copy), family);
        return is_own ? copy : nullptr;
    }
    Expr* written = clause->rinfo->clause;
    if (!clause->lossy || !IsA(condition, OpExpr) || region_strategy_of(clause, family) != 0)
        return condition;
    const ServedFunction* function = function_called_by(written, *column.kind, column.type);
    if (function == nullptr)
        return may_execute(root, reinterpret_cast<Node*>(condition)) ? condition : nullptr;
    const FuncExpr& call = *castNode(FuncExpr, written);
    if (Expr* region =
            near_region_of(root, *function, call, column_in(clause), index, family, constants))
        return region;
    return derive_condition(root, *function, call, column_in(clause), family, column.key_count);
}

List* own_clauses(PlannerInfo* root, const IndexPath& proposed, Relation index,
                  const Columns& columns, List*& constants) {
    List* clauses = NIL;
    for (IndexClause* clause : items_of<IndexClause>(proposed.indexclauses)) {
        const int i = clause->indexcol;
        Expr* condition = own_condition(root, clause, columns[i], proposed.indexinfo,
                                        index->rd_opfamily[i], constants);
        if (condition == nullptr) continue;
        if (condition != condition_in(clause)) {
            clause = make<IndexClause>(*clause);
            clause->indexquals = lappend(NIL, make_simple_restrictinfo(root, condition));
        }
        clauses = lappend(clauses, clause);
    }
    return clauses;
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
    for (RestrictInfo* condition : items_of<RestrictInfo>(table->baserestrictinfo))
        pull_varattnos(reinterpret_cast<Node*>(condition->clause), table->relid, &used);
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
    // After a NULL distance, a second one would be taken as exact.
    if ((needs_ctid(path->indexinfo->rel) && !reordering_keeps_ctid()) ||
        list_length(path->indexorderbys) > 1) {
        path->indexorderbys = path->indexorderbycols = path->path.pathkeys = NIL;
    } else {
        // An index-only scan cannot reorder, and is offered in place of the other.
        path->path.pathtype = T_IndexScan;
    }
}

}  // namespace

IndexPath rewrite_path(PlannerInfo* root, IndexPath path, Relation index, const Columns& columns,
                       List*& constants) {
    restore_list_conditions(root, &path);
    path.indexclauses = own_clauses(root, path, index, columns, constants);
    avoid_forbidden_expression(root, &path, columns);
    respect_limits_of_reordering(&path, columns);
    return path;
}

}  // namespace range3d
