#include "planner/rivals.h"

#include "core/base/vec.h"
#include "planner/cost.h"
#include "planner/index_count.h"

extern "C" {
#include "catalog/pg_am.h"
#include "optimizer/paths.h"
#include "utils/index_selfuncs.h"
#include "utils/lsyscache.h"
}

namespace range3d {
namespace {

// Enough to decide between the two, and too little to matter beside other plans.
constexpr double kMargin = 1.05;

// With more shapes among the points than this, the rival may really be the faster.
constexpr double kMaxOddRows = 16;

// Negative if the index lacks the rival's column.
int column_in(IndexOptInfo* index, const IndexOptInfo* rival, int rival_column) {
    auto* key =
        reinterpret_cast<Node*>(list_nth_node(TargetEntry, rival->indextlist, rival_column)->expr);
    for (int column = 0; column < index->nkeycolumns; column++) {
        if (match_index_to_operand(key, column, index) &&
            index->indexcollations[column] == rival->indexcollations[rival_column])
            return column;
    }
    return -1;
}

// A copy, as costing may change it. Null if the index cannot take it.
IndexClause* clause_for(IndexOptInfo* index, const IndexOptInfo* rival, const IndexClause* theirs) {
    const int column = column_in(index, rival, theirs->indexcol);
    const Expr* condition = condition_in(theirs);
    if (column < 0 || list_length(theirs->indexquals) > 1 || !IsA(condition, OpExpr) ||
        !op_in_opfamily(reinterpret_cast<const OpExpr*>(condition)->opno, index->opfamily[column]))
        return nullptr;
    auto* clause = make<IndexClause>(*theirs);
    clause->indexcol = static_cast<AttrNumber>(column);
    clause->indexquals = static_cast<List*>(copyObjectImpl(theirs->indexquals));
    return clause;
}

// Null if the index cannot do all of it.
IndexPath* same_scan_in(IndexOptInfo* index, const IndexPath* theirs) {
    if (!is_range3d(index) || (index->indpred != NIL && !index->predOK) ||
        (theirs->indexclauses == NIL && theirs->indexorderbys == NIL))
        return nullptr;
    auto* path = make<IndexPath>(*theirs);
    path->indexinfo = index;
    path->indexclauses = path->indexorderbycols = NIL;
    ListCell* cell = nullptr;
    foreach (cell, theirs->indexclauses) {
        IndexClause* clause = clause_for(index, theirs->indexinfo, lfirst_node(IndexClause, cell));
        if (clause == nullptr) return nullptr;
        path->indexclauses = lappend(path->indexclauses, clause);
    }
    for (int i = 0; i < list_length(theirs->indexorderbys); i++) {
        const int column =
            column_in(index, theirs->indexinfo, list_nth_int(theirs->indexorderbycols, i));
        const Oid distance = list_nth_node(OpExpr, theirs->indexorderbys, i)->opno;
        if (column < 0 ||
            !OidIsValid(get_op_opfamily_sortfamily(distance, index->opfamily[column])))
            return nullptr;
        path->indexorderbycols = lappend_int(path->indexorderbycols, column);
    }
    return path;
}

void estimate_rival_cost(PlannerInfo* root, IndexPath* theirs, double loop_count,
                         Cost* startup_cost, Cost* total_cost, Selectivity* selectivity,
                         double* correlation, double* pages) {
    (theirs->indexinfo->relam == GIST_AM_OID ? gistcostestimate : spgcostestimate)(
        root, theirs, loop_count, startup_cost, total_cost, selectivity, correlation, pages);
    // A partial index may hold far fewer of the matches.
    if (theirs->indexinfo->indpred != NIL) return;
    ListCell* cell = nullptr;
    foreach (cell, theirs->indexinfo->rel->indexlist) {
        IndexPath* ours = same_scan_in(lfirst_node(IndexOptInfo, cell), theirs);
        if (ours == nullptr) continue;
        const ScanCost cost = cost_of_scan(root, ours, loop_count);
        if (cost.odd_rows > kMaxOddRows || ours->indexorderbys != theirs->indexorderbys ||
            ours->path.pathtype != theirs->path.pathtype)
            continue;
        *startup_cost = std::max(*startup_cost, kMargin * cost.startup);
        *total_cost = std::max(*total_cost, kMargin * cost.total);
        *selectivity = std::max(*selectivity, cost.selectivity);
        return;
    }
}

}  // namespace

void reprice_rivals(RelOptInfo* table) {
    ListCell* cell = nullptr;
    foreach (cell, table->indexlist) {
        auto* index = lfirst_node(IndexOptInfo, cell);
        if (index->relam == GIST_AM_OID || index->relam == SPGIST_AM_OID)
            set_cost_estimator(index, estimate_rival_cost);
    }
}

}  // namespace range3d
