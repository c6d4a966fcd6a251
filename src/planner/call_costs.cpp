#include "planner/call_costs.h"

extern "C" {
#include "access/detoast.h"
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

// One of over some sixty vertices.
bool is_large_shape(Node* node) {
    constexpr Size kMaxBytes = 1024;
    const auto* value = reinterpret_cast<const Const*>(node);
    return IsA(node, Const) && !value->constisnull && value->constlen == -1 &&
           toast_raw_datum_size(value->constvalue) > kMaxBytes;
}

// Calls that the table's columns pass through are the cheap ones. Other arguments keep their cost.
void add_cost(PlannerInfo* root, Node* node, QualCost& sum) {
    QualCost cost = {};
    if ((IsA(node, FuncExpr) || IsA(node, OpExpr)) && contain_var_clause(node)) {
        const bool is_call = IsA(node, FuncExpr);
        add_function_cost(
            root, is_call ? castNode(FuncExpr, node)->funcid : castNode(OpExpr, node)->opfuncid,
            node, &cost);
        const std::span<Node*> arguments =
            items_of<Node>(is_call ? castNode(FuncExpr, node)->args : castNode(OpExpr, node)->args);
        if (std::ranges::none_of(arguments, is_large_shape))
            cost.per_tuple = std::min(cost.per_tuple, kOperatorsPerCall * cpu_operator_cost);
        for (Node* argument : arguments) add_cost(root, argument, cost);
    } else {
        cost_qual_eval_node(&cost, node, root);
    }
    sum.startup += cost.startup;
    sum.per_tuple += cost.per_tuple;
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

// Has `price` set the cost of each call, and returns the sum for the table's conditions.
template <typename Price>
QualCost reprice(PlannerInfo* root, RelOptInfo* table, const List* filtered_paths, Price price) {
    for (const FilteredPath* filtered : items_of<FilteredPath>(filtered_paths)) {
        if (filtered->scan.cost.odd_rows > 0) continue;
        for (const IndexClause* clause : items_of<IndexClause>(filtered->scan.path.indexclauses)) {
            RestrictInfo* condition = clause->rinfo;
            if (!clause->lossy || !bms_equal(condition->clause_relids, table->relids)) continue;
            condition->eval_cost = {};
            price(reinterpret_cast<Node*>(condition->clause), condition->eval_cost);
        }
    }
    // An OR has kept the sum for its arms.
    for (RestrictInfo* condition : items_of<RestrictInfo>(table->baserestrictinfo)) {
        if (restriction_is_or_clause(condition)) condition->eval_cost.startup = -1;
    }
    QualCost sum;
    cost_qual_eval(&sum, table->baserestrictinfo, root);
    return sum;
}

}  // namespace

void restore_order_of_calls(PlannerInfo* root, RelOptInfo* table, const List* filtered_paths) {
    reprice(root, table, filtered_paths,
            [&](Node* call, QualCost& cost) { cost_qual_eval_node(&cost, call, root); });
}

void price_calls_on_points(PlannerInfo* root, RelOptInfo* table, const List* filtered_paths) {
    const Cost declared = table->baserestrictcost.per_tuple;
    table->baserestrictcost = reprice(root, table, filtered_paths, [&](Node* call, QualCost& cost) {
        add_cost(root, call, cost);
    });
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
