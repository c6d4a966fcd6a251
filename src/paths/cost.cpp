#include "paths/cost.h"

#include "paths/rewrite.h"
#include "paths/scan_estimate.h"

extern "C" {
#include "access/xlog.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/plancat.h"
#include "utils/spccache.h"
}

namespace range3d {
namespace {

// In operator calls, as the B-tree charges for a page that it descends through.
constexpr double kCpuPerPage = 50;

// A function's call on a line or polygon may take as long as on this many points.
constexpr double kPointsPerShape = 100;

Cost cost_per_row(PlannerInfo* root, List* expressions) {
    QualCost cost;
    cost_qual_eval(&cost, expressions, root);
    return cost.per_tuple;
}

// The executor calls a region's function for each row that it orders, not just for those it
// returns.
Cost cost_of_measuring(PlannerInfo* root, const List* distances) {
    QualCost cost = {};
    for (const OpExpr* distance : items_of<OpExpr>(distances)) {
        auto* operand = static_cast<Node*>(lsecond(distance->args));
        if (RegionValue::is_type(exprType(operand)))
            add_function_cost(root, RegionValue::constant_in(operand).function(), nullptr, &cost);
    }
    return cost.per_tuple;
}

ScanCost price(PlannerInfo* root, const IndexPath* path, const ScanEstimate& scan,
               double loop_count) {
    IndexOptInfo* index = path->indexinfo;
    List* quals = get_quals_from_indexclauses(path->indexclauses);
    const double entries = scan.selectivity * index->rel->tuples;

    double random_page_cost = 0;
    get_tablespace_page_costs(index->reltablespace, &random_page_cost, nullptr);
    const double scans = std::max(1.0, loop_count);
    const double fetched =
        index_pages_fetched(scan.data_pages * scans, index->pages, index->pages, root) / scans;
    const double fetch_cost = random_page_cost * (scans > 1 ? fetched : scan.data_pages);

    // A column's two bounds, or a box's six, are one vector comparison.
    const double operators_per_entry = (quals != NIL ? 1 : 0) + list_length(path->indexorderbys);
    const double cpu_per_page = kCpuPerPage * cpu_operator_cost;
    Cost startup = index_other_operands_eval_cost(root, quals) +
                   index_other_operands_eval_cost(root, path->indexorderbys) +
                   cpu_per_page * scan.other_pages;
    Cost total = startup + fetch_cost + cpu_per_page * scan.data_pages +
                 entries * (cpu_index_tuple_cost + operators_per_entry * cpu_operator_cost);
    total += entries * cost_of_measuring(root, path->indexorderbys);
    if (scan.rechecked_share > 0)
        total += entries * scan.rechecked_share * cost_per_row(root, quals);
    // A rival knows where the shapes are, but is charged as much for a call on a point.
    if (scan.has_rival_for_shapes)
        total += scan.odd_rows * kPointsPerShape * cost_per_row(root, calls_in(path));
    // Where nothing else tells them apart, a path that needs no filter wins.
    if (std::ranges::any_of(items_of<IndexClause>(path->indexclauses), &IndexClause::lossy))
        total += cpu_index_tuple_cost / 1000;
    // A nearest search has the executor measure every odd row before its first. Without an axis, it
    // may have to measure many others too.
    const double first_rows = scan.odd_rows + (scan.orders_roughly ? std::sqrt(entries) : 0);
    if (path->indexorderbys != NIL && first_rows > 0) {
        const double first_rows_cost =
            first_rows * (cpu_tuple_cost + cost_per_row(root, path->indexorderbys)) +
            random_page_cost *
                index_pages_fetched(first_rows, index->rel->pages, index->pages, root);
        startup += first_rows_cost;
        total += first_rows_cost;
    }
    // With a second distance, the whole answer is sorted before its first row.
    if (list_length(path->indexorderbys) > 1) startup = total;
    // These decide only the number of parallel workers, of which a nearest search can use none.
    const double pages = path->indexorderbys != NIL ? 0 : scan.data_pages + scan.other_pages;
    return {startup,
            total,
            scan.selectivity,
            scan.correlation,
            pages,
            scan.odd_rows,
            entries * scan.rechecked_share,
            scan.is_rough || scan.orders_roughly};
}

}  // namespace

PlannedScan plan_scan(PlannerInfo* root, const IndexPath& proposed, double loop_count,
                      TableCounts& table) {
    if (proposed.indexinfo->hypothetical)
        return {proposed,
                price(root, &proposed, estimate_hypothetical_scan(root, &proposed), loop_count)};
    Relation index = index_open(proposed.indexinfo->indexoid, NoLock);
    const Columns columns = Columns::of(index);
    const IndexPath path = rewrite_path(root, proposed, index, columns, table.region_constants);

    PinnedRuns runs(index);
    runs.hold().heeds_hints = !RecoveryInProgress();
    runs.refresh();
    const IndexCount* count = count_rows(root, &path, columns, runs, table);
    const ScanEstimate scan =
        estimate_scan(root, &path, columns, runs, count, table.has_unknown_box);
    runs.release();
    index_close(index, NoLock);
    return {path, price(root, &path, scan, loop_count)};
}

}  // namespace range3d
