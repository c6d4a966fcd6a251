#include "planner/call_costs.h"

extern "C" {
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/plancat.h"
#include "optimizer/restrictinfo.h"
}

namespace range3d {
namespace {

// About a microsecond.
constexpr double kOperatorsPerCall = 50;

// The costs of its arguments stay. Doing it again changes nothing.
void lower_cost(PlannerInfo* root, RestrictInfo* condition) {
    auto* call = castNode(FuncExpr, condition->clause);
    QualCost declared = {};
    add_function_cost(root, call->funcid, reinterpret_cast<Node*>(call), &declared);
    cost_qual_eval(&condition->eval_cost, call->args, root);
    condition->eval_cost.per_tuple +=
        std::min(declared.per_tuple, kOperatorsPerCall * cpu_operator_cost);
}

// For each process. Zero for a kind of path that is not known here.
double rows_filtered_by(Path* path) {
    if (path->pathtype == T_SeqScan) return path->parent->tuples / processes_for(*path);
    if (!IsA(path, IndexPath) && !IsA(path, BitmapHeapPath)) return 0;
    Selectivity share = 0;
    Cost unused = 0;
    cost_bitmap_tree_node(IsA(path, IndexPath) ? path : castNode(BitmapHeapPath, path)->bitmapqual,
                          &unused, &share);
    return clamp_row_est(share * path->parent->tuples) / processes_for(*path);
}

// The order in which a table keeps its paths.
int by_path_cost(const ListCell* a, const ListCell* b) {
    return compare_path_costs(static_cast<Path*>(lfirst(a)), static_cast<Path*>(lfirst(b)),
                              TOTAL_COST);
}

}  // namespace

void price_calls_on_points(PlannerInfo* root, RelOptInfo* table, const List* filtered_paths) {
    for (const FilteredPath* filtered : items_of<FilteredPath>(filtered_paths)) {
        if (filtered->scan.cost.odd_rows > 0) continue;
        for (const IndexClause* clause : items_of<IndexClause>(filtered->scan.path.indexclauses)) {
            if (clause->lossy && IsA(clause->rinfo->clause, FuncExpr) &&
                bms_equal(clause->rinfo->clause_relids, table->relids))
                lower_cost(root, clause->rinfo);
        }
    }
    // An OR has kept the sum for its arms.
    for (RestrictInfo* condition : items_of<RestrictInfo>(table->baserestrictinfo)) {
        if (restriction_is_or_clause(condition)) condition->eval_cost.startup = -1;
    }
    const Cost declared = table->baserestrictcost.per_tuple;
    cost_qual_eval(&table->baserestrictcost, table->baserestrictinfo, root);
    const Cost excess = declared - table->baserestrictcost.per_tuple;
    if (excess <= 0) return;
    for (List* paths : {table->pathlist, table->partial_pathlist}) {
        // A partial index's predicate may have spared its path the call.
        for (Path* path : items_of<Path>(paths)) {
            const Cost saved = excess * rows_filtered_by(path);
            if (saved < path->total_cost - path->startup_cost) path->total_cost -= saved;
        }
        list_sort(paths, by_path_cost);
    }
}

}  // namespace range3d
