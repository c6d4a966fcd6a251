#include "planner/ordered_lists.h"

extern "C" {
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

}  // namespace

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

}  // namespace range3d
