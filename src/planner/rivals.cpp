#include "planner/rivals.h"

extern "C" {
#include "catalog/pg_am.h"
#include "optimizer/paths.h"
#include "utils/index_selfuncs.h"
}

namespace range3d {
namespace {

// Enough to decide between the two, and too little to matter beside other plans.
constexpr double kMargin = 1.05;

// The rival knows where the shapes among the points are. A few more boxes to compare do not matter,
// but a function or a distance may take long on a single one.
bool is_hampered_by_shapes(const PlannedScan& ours) {
    constexpr double kFewShapes = 16;
    const bool compares_only_boxes =
        ours.path.indexorderbys == NIL &&
        std::ranges::none_of(items_of<IndexClause>(ours.path.indexclauses), &IndexClause::lossy);
    return ours.cost.odd_rows > (compares_only_boxes ? kFewShapes : 0);
}

// Negative if the index lacks the rival's column.
int position_in(IndexOptInfo* index, const IndexOptInfo* rival, int rival_column) {
    auto* key =
        reinterpret_cast<Node*>(list_nth_node(TargetEntry, rival->indextlist, rival_column)->expr);
    for (int column = 0; column < index->nkeycolumns; column++) {
        if (match_index_to_operand(key, column, index) &&
            index->indexcollations[column] == rival->indexcollations[rival_column])
            return column;
    }
    return -1;
}

// Null if the index cannot take it.
IndexClause* clause_for(IndexOptInfo* index, const IndexOptInfo* rival, const IndexClause* theirs) {
    const int column = position_in(index, rival, theirs->indexcol);
    const Expr* condition = condition_in(theirs);
    if (column < 0 || list_length(theirs->indexquals) > 1 || !IsA(condition, OpExpr) ||
        !op_in_opfamily(reinterpret_cast<const OpExpr*>(condition)->opno, index->opfamily[column]))
        return nullptr;
    auto* clause = make<IndexClause>(*theirs);
    clause->indexcol = static_cast<AttrNumber>(column);
    return clause;
}

// Null if the index cannot do all of it.
IndexPath* same_scan_in(IndexOptInfo* index, const IndexPath* theirs) {
    if (!is_range3d(index) || is_disabled(index) || !holds_all_matches(index) ||
        (theirs->indexclauses == NIL && theirs->indexorderbys == NIL))
        return nullptr;
    auto* path = make<IndexPath>(*theirs);
    path->indexinfo = index;
    path->indexclauses = path->indexorderbycols = NIL;
    for (IndexClause* their_clause : items_of<IndexClause>(theirs->indexclauses)) {
        IndexClause* clause = clause_for(index, theirs->indexinfo, their_clause);
        if (clause == nullptr) return nullptr;
        path->indexclauses = lappend(path->indexclauses, clause);
    }
    for (int i = 0; i < list_length(theirs->indexorderbys); i++) {
        const int column =
            position_in(index, theirs->indexinfo, list_nth_int(theirs->indexorderbycols, i));
        const Oid distance = list_nth_node(OpExpr, theirs->indexorderbys, i)->opno;
        if (column < 0 ||
            !OidIsValid(get_op_opfamily_sortfamily(distance, index->opfamily[column])))
            return nullptr;
        path->indexorderbycols = lappend_int(path->indexorderbycols, column);
    }
    return path;
}

}  // namespace

ScanCost price_rival(PlannerInfo* root, IndexPath* theirs, double loop_count, TableCounts& table) {
    ScanCost cost = {};
    (theirs->indexinfo->relam == GIST_AM_OID ? gistcostestimate : spgcostestimate)(
        root, theirs, loop_count, &cost.startup, &cost.total, &cost.selectivity, &cost.correlation,
        &cost.pages);
    // A partial index may hold far fewer of the matches.
    if (theirs->indexinfo->indpred != NIL) return cost;
    for (IndexOptInfo* index : items_of<IndexOptInfo>(theirs->indexinfo->rel->indexlist)) {
        const IndexPath* same = same_scan_in(index, theirs);
        if (same == nullptr) continue;
        const PlannedScan ours = plan_scan(root, *same, loop_count, table);
        if (ours.cost.is_rough || is_hampered_by_shapes(ours) ||
            ours.path.indexorderbys != theirs->indexorderbys ||
            ours.path.path.pathtype != theirs->path.pathtype)
            continue;
        cost.startup = std::max(cost.startup, kMargin * ours.cost.startup);
        cost.total = std::max(cost.total, kMargin * ours.cost.total);
        cost.selectivity = std::max(cost.selectivity, ours.cost.selectivity);
        break;
    }
    return cost;
}

}  // namespace range3d
