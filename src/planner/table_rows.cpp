#include "planner/table_rows.h"

#include <cfloat>
#include <tuple>

extern "C" {
#include "optimizer/optimizer.h"
}

namespace range3d {
namespace {

double selectivity_of(PlannerInfo* root, List* conditions) {
    return clauselist_selectivity(root, conditions, 0, JOIN_INNER, nullptr);
}

auto merit_of(const IndexCount& count) {
    return std::tuple(!count.is_upper_bound(), list_length(count.conditions), -count.rows);
}

// The most telling count of conditions that are all among those left. Others are of the arms of an
// OR.
const IndexCount* widest_count(const TableCounts& table, const List* left) {
    const IndexCount* widest = nullptr;
    for (const IndexCount* count : items_of<IndexCount>(table.counts)) {
        if (list_difference_ptr(count->conditions, left) == NIL &&
            (widest == nullptr || merit_of(*count) > merit_of(*widest)))
            widest = count;
    }
    return widest;
}

// A partial index counts only rows that pass its predicate. What the counted conditions do not
// imply of that follows from the others, whose selectivity would then be applied twice.
List* predicate_left(const IndexCount& count) {
    List* left = NIL;
    for (Expr* part : items_of<Expr>(count.index->indpred)) {
        if (!predicate_implied_by(lappend(NIL, part), count.conditions, false))
            left = lappend(left, part);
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

}  // namespace

double share_before_matches(PlannerInfo* root, Path* path, const TableCounts& counts) {
    constexpr double kShareIfUnknown = 0.5;
    const RelOptInfo* table = path->parent;
    IndexPath* by_index = IsA(path, IndexPath) ? castNode(IndexPath, path) : nullptr;
    if (by_index != nullptr ? is_range3d(by_index->indexinfo) : path->pathtype != T_SeqScan)
        return 0;
    if (counts.has_unknown_box) return kShareIfUnknown;

    const IndexCount* count = widest_count(counts, table->baserestrictinfo);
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

std::optional<double> counted_rows(PlannerInfo* root, const TableCounts& counts) {
    const RelOptInfo* table = counts.table;
    List* left = table->baserestrictinfo;
    double share = 1;
    while (const IndexCount* count = widest_count(counts, left)) {
        const double counted = share_of_table(*count, count->rows) /
                               std::max(selectivity_of(root, predicate_left(*count)), DBL_MIN);
        share *= count->is_upper_bound()
                     ? std::min(counted, selectivity_of(root, count->conditions))
                     : counted;
        left = list_difference_ptr(left, count->conditions);
    }
    if (left == table->baserestrictinfo) return std::nullopt;
    return table->tuples * std::min(1.0, share * selectivity_of(root, left));
}

}  // namespace range3d
