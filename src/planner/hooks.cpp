// Everything that range3d changes in the planner's own structures is changed from here: in this
// file, and in call_costs.cpp, exact_paths.cpp, small_counts.cpp and spelled_paths.cpp. The rest of
// this folder, and src/paths, only compute. PostgreSQL asks an access method for nothing but a
// path's cost, so each change is made in a hook that was meant for less, and says why it must be.
#include "planner/hooks.h"

#include <utility>

#include "paths/shown_families.h"
#include "planner/call_costs.h"
#include "planner/rivals.h"
#include "planner/small_counts.h"
#include "planner/spelled_paths.h"
#include "planner/table_rows.h"
#include "server/compat.h"
#include "storage/options.h"

extern "C" {
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "utils/memutils.h"
}

namespace range3d {
namespace {

set_rel_pathlist_hook_type previous_paths_hook = nullptr;
planner_hook_type previous_planner = nullptr;

// A table's structures have no room for what its paths share. That is kept here for the table being
// planned, until the planner's memory goes.
struct Notes {
    MemoryContextCallback on_reset;
    const PlannerGlobal* statement;
    TableCounts counts;
    List* filtered_paths;
};
Notes* notes = nullptr;

Notes& notes_for(PlannerInfo* root, const RelOptInfo* table) {
    if (notes != nullptr && notes->counts.table == table) return *notes;
    const bool goes_on = notes != nullptr && notes->statement == root->glob &&
                         GetMemoryChunkContext(notes) == CurrentMemoryContext;
    const Notes* earlier = goes_on ? notes : nullptr;
    notes = make<Notes>();
    notes->statement = root->glob;
    notes->counts.table = table;
    if (earlier != nullptr) {
        notes->counts.siblings = earlier->counts.siblings;
        notes->counts.region_constants = earlier->counts.region_constants;
    }
    notes->on_reset.arg = notes;
    notes->on_reset.func = [](void* freed) {
        if (notes == freed) notes = nullptr;
    };
    MemoryContextRegisterResetCallback(CurrentMemoryContext, &notes->on_reset);
    return *notes;
}

TableCounts& counts_for(PlannerInfo* root, const RelOptInfo* table) {
    return notes_for(root, table).counts;
}

bool has_range3d_index(const RelOptInfo* table) {
    return std::ranges::any_of(items_of<IndexOptInfo>(table->indexlist), is_range3d);
}

void report(const ScanCost& cost, Cost* startup_cost, Cost* total_cost, Selectivity* selectivity,
            double* correlation, double* pages) {
    *startup_cost = cost.startup;
    *total_cost = cost.total;
    *selectivity = cost.selectivity;
    *correlation = cost.correlation;
    *pages = cost.pages;
}

// Conditions are matched to indexes, and paths weighed against each other, before any later hook.
void on_relation_info(RelOptInfo* table) {
    if (!has_range3d_index(table)) return;
    for (IndexOptInfo* index : items_of<IndexOptInfo>(table->indexlist)) {
        for (int i = 0; i < index->nkeycolumns && is_range3d(index); i++)
            index->opfamily[i] = family_to_show(index, i);
        if (!adjust_plans || !is_rival(index)) continue;
        set_cost_estimator(index, [](PlannerInfo* root, IndexPath* path, double loops,
                                     auto*... out) {
            report(price_rival(root, path, loops, counts_for(root, path->indexinfo->rel)), out...);
        });
    }
}

// A partial path has the same clauses as the path before it.
void note_if_filtered(PlannerInfo* root, const IndexPath& proposed, const PlannedScan& scan,
                      double loop_count) {
    List*& paths = notes_for(root, proposed.indexinfo->rel).filtered_paths;
    const auto* last = static_cast<const FilteredPath*>(paths != NIL ? llast(paths) : nullptr);
    if (std::ranges::any_of(items_of<IndexClause>(scan.path.indexclauses), &IndexClause::lossy) &&
        !proposed.indexinfo->hypothetical &&
        (last == nullptr || last->proposed_clauses != proposed.indexclauses))
        paths = lappend(paths,
                        make<FilteredPath>(FilteredPath{scan, proposed.indexclauses, loop_count}));
}

// The table was sized before any index could count, and its paths have copied that estimate.
void set_rows(PlannerInfo* root, RelOptInfo* table, double rows) {
    rows = clamp_row_est(rows);
    const double old_rows = std::exchange(table->rows, rows);
    const double growth = rows - old_rows;
    for (ParamPathInfo* join : items_of<ParamPathInfo>(table->ppilist)) {
        join->ppi_rows = clamp_row_est(rows * clauselist_selectivity(root, join->ppi_clauses,
                                                                     static_cast<int>(table->relid),
                                                                     JOIN_INNER, nullptr));
    }
    for (Path* path : items_of<Path>(table->pathlist)) {
        path->rows = path->param_info != nullptr ? path->param_info->ppi_rows : rows;
    }
    for (Path* path : items_of<Path>(table->partial_pathlist)) {
        path->rows = clamp_row_est(rows / processes_for(*path));
    }
    note_raised_rows(table, old_rows);
    // A partitioned table has summed its partitions' rows already, but has no paths yet.
    while ((table = parent_of(root, table)) != nullptr) {
        table->rows = clamp_row_est(table->rows + growth);
        table->tuples = std::max(table->tuples, table->rows);
    }
}

// Other access methods and sequential scans have no hook for their costs.
void charge_for_late_matches(PlannerInfo* root, RelOptInfo* table) {
    for (const List* paths : {table->pathlist, table->partial_pathlist}) {
        for (Path* path : items_of<Path>(paths)) {
            path->startup_cost += share_before_matches(root, path, counts_for(root, table)) *
                                  (path->total_cost - path->startup_cost);
        }
    }
}

// PostgreSQL takes an index scan to be as safe for a worker as its table's conditions, whatever it
// orders by.
void keep_unsafe_distances_from_workers(PlannerInfo* root, RelOptInfo* table) {
    const auto is_unsafe = [&](Path* path) {
        const auto* scan = reinterpret_cast<IndexPath*>(path);
        return IsA(path, IndexPath) && is_range3d(scan->indexinfo) && scan->indexorderbys != NIL &&
               !is_parallel_safe(root, reinterpret_cast<Node*>(scan->indexorderbys));
    };
    for (Path* path : items_of<Path>(table->pathlist)) path->parallel_safe &= !is_unsafe(path);
    for (Path* path : items_of<Path>(std::exchange(table->partial_pathlist, NIL))) {
        if (!is_unsafe(path)) table->partial_pathlist = lappend(table->partial_pathlist, path);
    }
}

void on_paths_made(PlannerInfo* root, RelOptInfo* table, Index number, RangeTblEntry* entry) {
    if (adjust_plans && has_range3d_index(table) && !entry->inh && entry->tablesample == nullptr &&
        !IS_DUMMY_REL(table)) {
        const std::optional<double> spelled_rows =
            add_spelled_paths(root, table, counts_for(root, table).region_constants);
        const List* filtered = std::exchange(notes_for(root, table).filtered_paths, NIL);
        if (filtered != NIL) price_calls_on_points(root, table, filtered);
        const List* exact_paths = add_exact_paths(root, filtered);
        const std::optional<double> rows = counted_rows(root, counts_for(root, table));
        if (rows || spelled_rows) set_rows(root, table, rows ? *rows : *spelled_rows);
        if (table->consider_startup) charge_for_late_matches(root, table);
        if (filtered != NIL) restore_order_of_calls(root, table, filtered);
        exchange_conditions_for_bitmaps(table, exact_paths);
    }
    if (table->consider_parallel && root->query_pathkeys != NIL && has_range3d_index(table))
        keep_unsafe_distances_from_workers(root, table);
    if (previous_paths_hook != nullptr) previous_paths_hook(root, table, number, entry);
}

}  // namespace

// This is the access method's one look at a path before the plan is made, so the path is rewritten.
void estimate_cost(PlannerInfo* root, IndexPath* path, double loop_count, Cost* startup_cost,
                   Cost* total_cost, Selectivity* selectivity, double* correlation, double* pages) {
    const PlannedScan scan =
        plan_scan(root, *path, loop_count, counts_for(root, path->indexinfo->rel));
    note_if_filtered(root, *path, scan, loop_count);
    *path = scan.path;
    report(scan.cost, startup_cost, total_cost, selectivity, correlation, pages);
}

void install_planner_hooks() {
    install_table_hook<on_relation_info>();
    previous_paths_hook = std::exchange(set_rel_pathlist_hook, on_paths_made);
    previous_planner = planner_hook != nullptr ? planner_hook : standard_planner;
    planner_hook = [](auto... arguments) {
        return plan_with_modest_jit([&] { return previous_planner(arguments...); });
    };
}

}  // namespace range3d
