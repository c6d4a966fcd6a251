#include "planner/table_rows.h"

#include <cfloat>

#include "planner/cost.h"
#include "planner/index_count.h"

extern "C" {
#include "optimizer/optimizer.h"
}

namespace range3d {
namespace {

double selectivity_of(PlannerInfo* root, List* conditions, int table = 0) {
    return clauselist_selectivity(root, conditions, table, JOIN_INNER, nullptr);
}

// As the planner divides a partial path's rows.
double processes_for(const Path& path) {
    constexpr double kLeaderLossPerWorker = 0.3;
    const double leader = std::max(0.0, 1 - kLeaderLossPerWorker * path.parallel_workers);
    return path.parallel_workers + (parallel_leader_participation ? leader : 0);
}

void set_rows(PlannerInfo* root, RelOptInfo* table, double rows) {
    rows = clamp_row_est(rows);
    const double growth = rows - table->rows;
    table->rows = rows;
    ListCell* cell = nullptr;
    foreach (cell, table->ppilist) {
        auto* join = lfirst_node(ParamPathInfo, cell);
        join->ppi_rows = clamp_row_est(
            rows * selectivity_of(root, join->ppi_clauses, static_cast<int>(table->relid)));
    }
    foreach (cell, table->pathlist) {
        auto* path = static_cast<Path*>(lfirst(cell));
        path->rows = path->param_info != nullptr ? path->param_info->ppi_rows : rows;
    }
    foreach (cell, table->partial_pathlist) {
        auto* path = static_cast<Path*>(lfirst(cell));
        path->rows = clamp_row_est(rows / processes_for(*path));
    }
    // A partitioned table has summed its partitions' rows already, but has no paths yet.
    while (root->append_rel_array != nullptr && root->append_rel_array[table->relid] != nullptr) {
        table = root->simple_rel_array[root->append_rel_array[table->relid]->parent_relid];
        table->rows = clamp_row_est(table->rows + growth);
        table->tuples = std::max(table->tuples, table->rows);
    }
}

// The count of the most conditions, all among those left. Others are of the arms of an OR.
const IndexCount* widest_count(const RelOptInfo* table, const List* left) {
    const IndexCount* widest = nullptr;
    ListCell* cell = nullptr;
    foreach (cell, counts_for_table(table)) {
        const auto* count = static_cast<const IndexCount*>(lfirst(cell));
        if (list_difference_ptr(count->conditions, left) == NIL &&
            (widest == nullptr || list_length(count->conditions) > list_length(widest->conditions)))
            widest = count;
    }
    return widest;
}

// A partial index counts only rows that pass its predicate. What the counted conditions do not
// imply of that follows from the others, whose selectivity would then be applied twice.
List* predicate_left(const IndexCount& count) {
    List* left = NIL;
    ListCell* cell = nullptr;
    foreach (cell, count.index->indpred) {
        if (!predicate_implied_by(lappend(NIL, lfirst(cell)), count.conditions, false))
            left = lappend(left, lfirst(cell));
    }
    return left;
}

// From -1 to 1: how closely a scan without conditions follows the table's blocks.
double order_of_blocks(PlannerInfo* root, IndexPath* path) {
    double unused[4];
    double correlation = 0;
    cost_estimator_of(path->indexinfo)(root, path, 1, &unused[0], &unused[1], &unused[2],
                                       &correlation, &unused[3]);
    return ScanDirectionIsBackward(path->indexscandir) ? -correlation : correlation;
}

double share_before_matches(PlannerInfo* root, Path* path) {
    constexpr double kShareIfUnknown = 0.5;
    const RelOptInfo* table = path->parent;
    IndexPath* by_index = IsA(path, IndexPath) ? castNode(IndexPath, path) : nullptr;
    if (by_index != nullptr ? is_range3d(by_index->indexinfo) : path->pathtype != T_SeqScan)
        return 0;
    if (has_unknown_box(table)) return kShareIfUnknown;

    const IndexCount* count = widest_count(table, table->baserestrictinfo);
    if (count == nullptr || count->tally.seen == 0 ||
        (by_index != nullptr && by_index->indexclauses != NIL))
        return 0;
    const double correlation = by_index != nullptr ? order_of_blocks(root, by_index) : 1;
    const double pages =
        std::max<double>(table->pages, static_cast<double>(count->tally.last_block + 1));
    const double before = correlation > 0
                              ? static_cast<double>(count->tally.block_after(root->limit_tuples))
                              : pages - 1 - static_cast<double>(count->tally.last_block);
    return correlation * correlation * before / pages;
}

}  // namespace

void correct_rows(PlannerInfo* root, RelOptInfo* table) {
    List* left = table->baserestrictinfo;
    double share = 1;
    while (const IndexCount* count = widest_count(table, left)) {
        share *= share_of_table(*count, count->rows) /
                 std::max(selectivity_of(root, predicate_left(*count)), DBL_MIN);
        left = list_difference_ptr(left, count->conditions);
    }
    if (left != table->baserestrictinfo)
        set_rows(root, table, table->tuples * std::min(1.0, share * selectivity_of(root, left)));
}

void charge_for_late_matches(PlannerInfo* root, RelOptInfo* table) {
    if (!table->consider_startup) return;
    for (const List* paths : {table->pathlist, table->partial_pathlist}) {
        ListCell* cell = nullptr;
        foreach (cell, paths) {
            auto* path = static_cast<Path*>(lfirst(cell));
            path->startup_cost +=
                share_before_matches(root, path) * (path->total_cost - path->startup_cost);
        }
    }
}

}  // namespace range3d
