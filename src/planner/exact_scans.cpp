#include "planner/exact_scans.h"

#include "paths/region_conditions.h"
#include "planner/needed_columns.h"

extern "C" {
#include "optimizer/cost.h"
#include "optimizer/paths.h"
#include "optimizer/restrictinfo.h"
}

namespace range3d {
namespace {

bool has_few_in_doubt(const ScanCost& cost, const RelOptInfo* table) {
    constexpr double kFewRows = 16;
    constexpr double kSmallShare = 0.1;
    return cost.rechecked_rows <= kFewRows + kSmallShare * cost.selectivity * table->tuples;
}

// A row in doubt meets the call before the filter, which may be there to keep such a row from it,
// or spare most of the calls.
bool may_precede_filter(const PlannedScan& scan, const Column& column, const IndexClause* clause) {
    return !column.kind->may_hold_shapes(column) &&
           has_few_in_doubt(scan.cost, scan.path.indexinfo->rel) &&
           (!column.kind->traits.settles_only_around_points || IsA(operand_in(clause), Const));
}

bool needs_filter(const IndexPath& path, List* clauses) {
    const ParamPathInfo* join = path.path.param_info;
    const List* conditions = list_concat_copy(path.indexinfo->indrestrictinfo,
                                              join != nullptr ? join->ppi_clauses : NIL);
    return std::ranges::any_of(items_of<RestrictInfo>(conditions), [&](RestrictInfo* condition) {
        return !condition->pseudoconstant && !is_redundant_with_indexclauses(condition, clauses);
    });
}

// A condition that was derived from an equivalence is the table's too.
bool has_conditions_of_table(const IndexPath& path) {
    const IndexOptInfo* index = path.indexinfo;
    const ParamPathInfo* join = path.path.param_info;
    return holds_all_matches(index) &&
           std::ranges::all_of(items_of<IndexClause>(path.indexclauses), [&](IndexClause* clause) {
               return clause->rinfo->parent_ec != nullptr ||
                      list_member_ptr(index->rel->baserestrictinfo, clause->rinfo) ||
                      (join != nullptr && list_member_ptr(join->ppi_clauses, clause->rinfo));
           });
}

IndexClause* exact_clause(PlannerInfo* root, const IndexClause* filtered, Expr* in_region) {
    RestrictInfo* condition = make_simple_restrictinfo(root, in_region);
    cost_qual_eval_node(&condition->eval_cost, reinterpret_cast<Node*>(filtered->rinfo), root);
    auto* clause = make<IndexClause>(*filtered);
    clause->indexquals = lappend(NIL, condition);
    clause->lossy = false;
    return clause;
}

// A join of partitions copies such a path's conditions. The plan then no longer knows them to be
// applied, and filters by them after all.
bool may_be_copied_for_join(PlannerInfo* root, const Path& path) {
    return enable_partitionwise_join && path.param_info != nullptr &&
           parent_of(root, path.parent) != nullptr;
}

// The column is then NULL in the scan's rows; see search/own_recheck.h.
IndexOptInfo* pretending_to_return(const IndexOptInfo* index, int column) {
    auto* copy = make<IndexOptInfo>(*index);
    copy->canreturn = static_cast<bool*>(palloc(index->ncolumns * sizeof(bool)));
    std::copy_n(index->canreturn, index->ncolumns, copy->canreturn);
    copy->canreturn[column] = true;
    return copy;
}

}  // namespace

std::optional<ExactScan> exact_scan_for(PlannerInfo* root, const PlannedScan& filtered) {
    const IndexPath& path = filtered.path;
    if (!has_conditions_of_table(path)) return std::nullopt;
    ExactScan scan = {path.indexinfo, NIL, NIL, path.path.pathtype == T_IndexOnlyScan};
    Relation index = index_open(scan.index->indexoid, NoLock);
    const Columns columns = Columns::of(index);
    bool admits_filter = true;
    for (IndexClause* clause : items_of<IndexClause>(path.indexclauses)) {
        const Column& column = columns[clause->indexcol];
        Expr* in_region = column.kind->may_settle_calls(column)
                              ? in_region_of(root, clause, index->rd_opfamily[clause->indexcol])
                              : nullptr;
        if (in_region != nullptr) {
            admits_filter &= may_precede_filter(filtered, column, clause);
            clause = exact_clause(root, clause, in_region);
            scan.region_clauses = lappend(scan.region_clauses, clause);
        }
        scan.clauses = lappend(scan.clauses, clause);
    }
    index_close(index, NoLock);
    if (scan.region_clauses == NIL || (!admits_filter && needs_filter(path, scan.clauses)))
        return std::nullopt;

    // An index-only scan is priced as if it fetched no row, but fetches those in doubt if it cannot
    // return their values.
    const int column = linitial_node(IndexClause, scan.region_clauses)->indexcol;
    if (considers_index_only_scans(scan.index->rel) && !scan.index->canreturn[column] &&
        path.indexorderbys == NIL && has_few_in_doubt(filtered.cost, scan.index->rel) &&
        !may_be_copied_for_join(root, path.path) &&
        needs_only_index(root, scan.index, scan.clauses, column)) {
        scan.index = pretending_to_return(scan.index, column);
        scan.is_index_only = true;
    }
    return scan;
}

}  // namespace range3d
