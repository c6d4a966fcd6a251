#include "paths/scan_estimate.h"

#include "core/layers/route.h"
#include "paths/served_calls.h"
#include "storage/insert_buffer.h"

extern "C" {
#include "catalog/pg_type.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/paths.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
}

namespace range3d {
namespace {

// A generic plan's three ranges would multiply to one row. A few get a bitmap scan, which suits a
// box of any size.
constexpr double kLeastUnknownRows = 4;

// What selectivities tell of the conditions that were not counted. The axes that a column's
// conditions bound share one evenly.
struct QueryShape {
    AxisShares shares = {1, 1, 1};
    double pieces = 1;
    double selectivity = 1;
};

// As they were written, where that is the same: only those operators need have an estimator. A
// region has none, nor has PostGIS one for a radius. So a call is estimated by its box.
List* quals_to_estimate(PlannerInfo* root, const IndexPath* path, const IndexClause* clause,
                        const Column& column) {
    Expr* written = clause->rinfo->clause;
    Node* operand = operand_in(clause);
    if (operand == nullptr || !RegionValue::is_type(exprType(operand)))
        return clause->lossy ? clause->indexquals : lappend(NIL, clause->rinfo);
    const ServedFunction* function = RegionValue::constant_in(operand).is_plain_call()
                                         ? function_called_by(written, *column.kind, column.type)
                                         : nullptr;
    Expr* by_box =
        function == nullptr
            ? nullptr
            : derive_condition(root, *function, *castNode(FuncExpr, written), column_in(clause),
                               path->indexinfo->opfamily[clause->indexcol], column.key_count);
    return by_box != nullptr ? lappend(NIL, by_box) : lappend(NIL, clause->rinfo);
}

bool is_plain_range(const IndexClause* clause) {
    Expr* written = clause->rinfo->clause;
    if (!IsA(written, OpExpr)) return false;
    const RegProcedure estimator = get_oprrest(castNode(OpExpr, written)->opno);
    return estimator == F_SCALARLTSEL || estimator == F_SCALARLESEL || estimator == F_SCALARGTSEL ||
           estimator == F_SCALARGESEL;
}

// Zero unless it has an operator of the column's family.
StrategyNumber strategy_of(const IndexPath* path, int column, Expr* operation) {
    if (!IsA(operation, OpExpr)) return 0;
    const Oid id = castNode(OpExpr, operation)->opno;
    const Oid family = path->indexinfo->opfamily[column];
    const bool orders = get_op_rettype(id) != BOOLOID;
    if (!orders && !op_in_opfamily(id, family)) return 0;
    int strategy = 0;
    Oid types[2];
    get_op_opfamily_properties(id, family, orders, &strategy, &types[0], &types[1]);
    return static_cast<StrategyNumber>(strategy);
}

double selectivity_of(PlannerInfo* root, const IndexPath* path, List* quals) {
    return clauselist_selectivity(root, quals, static_cast<int>(path->indexinfo->rel->relid),
                                  JOIN_INNER, nullptr);
}

QueryShape shape_of(PlannerInfo* root, const IndexPath* path, const Columns& columns,
                    const IndexCount* count, bool has_unknown_box) {
    List* all = NIL;
    List* quals[INDEX_MAX_KEYS] = {};
    int axes[INDEX_MAX_KEYS] = {};
    double pieces[INDEX_MAX_KEYS];
    std::fill_n(pieces, columns.count(), 1);
    bool has_only_ranges = true;
    for (const IndexClause* clause : items_of<IndexClause>(path->indexclauses)) {
        if (count != nullptr && list_member_ptr(count->conditions, clause->rinfo)) continue;
        const Column& column = columns[clause->indexcol];
        const StrategyNumber strategy = strategy_of(path, clause->indexcol, condition_in(clause));
        axes[clause->indexcol] =
            std::max(axes[clause->indexcol], column.kind->axes_bounded_by(column, strategy));
        const List* own = quals_to_estimate(root, path, clause, column);
        all = list_concat(all, own);
        quals[clause->indexcol] = list_concat(quals[clause->indexcol], own);
        if (IsA(condition_in(clause), ScalarArrayOpExpr))
            pieces[clause->indexcol] *=
                std::max(1.0, array_length_estimate(root, operand_in(clause)));
        has_only_ranges = has_only_ranges && is_plain_range(clause);
    }

    QueryShape shape;
    shape.selectivity = selectivity_of(
        root, path, count != nullptr ? all : add_predicate_to_index_quals(path->indexinfo, all));
    if (has_only_ranges && all != NIL && has_unknown_box)
        shape.selectivity =
            std::max(shape.selectivity,
                     kLeastUnknownRows / std::max(kLeastUnknownRows, path->indexinfo->rel->tuples));
    for (int i = 0; i < columns.count() && columns[i].role == Role::kAxes; i++) {
        // A list too many only filters, and its values may span the axis.
        if (shape.pieces > 1 && pieces[i] > 1 && shape.pieces * pieces[i] > kMaxPieces) continue;
        if (axes[i] == 0) continue;
        shape.pieces *= pieces[i];
        std::fill_n(&shape.shares[columns[i].first_key], axes[i],
                    std::pow(selectivity_of(root, path, quals[i]) / pieces[i], 1.0 / axes[i]));
    }
    return shape;
}

double count_odd_rows(const RunHeaderPage& run, const QueryShape& shape, const Column& column) {
    const PatternCounts counts = run.pattern_counts();
    double rows = 0;
    for (size_t nulls = 0; nulls < counts.size(); nulls++) {
        if ((nulls & axes_of(column)) == nulls_of(column, Form::kOdd))
            rows += static_cast<double>(counts[nulls]);
    }
    for (int axis = 0; axis < kAxes; axis++) {
        if ((axes_of(column) & axis_bit(axis)) == 0)
            rows *= std::min(1.0, shape.shares[axis] * shape.pieces);
    }
    return rows;
}

double count_odd_rows(RunPages& buffer, const Column& column) {
    double rows = 0;
    for (uint32 number = 0; number < buffer.slot().pages; number++) {
        const BufferPage page(buffer, number);
        for (size_t i = 0; i < page.count(); i++)
            rows += form_of(column, page[i]) == Form::kOdd ? 1 : 0;
    }
    return rows;
}

bool has_rival_on(const IndexOptInfo* index, int column) {
    auto* key =
        reinterpret_cast<Node*>(list_nth_node(TargetEntry, index->indextlist, column)->expr);
    for (IndexOptInfo* other : items_of<IndexOptInfo>(index->rel->indexlist)) {
        if (!is_rival(other) || !holds_all_matches(other)) continue;
        for (int i = 0; i < other->nkeycolumns; i++) {
            if (match_index_to_operand(key, i, other)) return true;
        }
    }
    return false;
}

// A buffer has no header that counts its odd rows. They are worth looking for only if another index
// could spare the scan measuring or judging them.
void add_pages(PinnedRuns& runs, const IndexPath* path, const Columns& columns,
               const QueryShape& shape, ScanEstimate& scan) {
    const Column* with_forms = columns.column_with_forms();
    const bool has_rival =
        with_forms != nullptr && has_rival_on(path->indexinfo, columns.position_with_forms());
    scan.has_rival_for_shapes = has_rival && with_forms->kind->may_hold_shapes(*with_forms);
    const bool searches_buffers = (has_rival && path->indexorderbys != NIL) ||
                                  (scan.has_rival_for_shapes && calls_in(path) != NIL);
    for (RunPages& run : runs.runs()) {
        if (run.slot().is_buffer()) {
            scan.other_pages += run.slot().pages;
            if (searches_buffers) scan.odd_rows += count_odd_rows(run, *with_forms);
            continue;
        }
        const RunHeaderPage header(run, run.slot().first_block);
        if (header.layers().empty()) continue;
        scan.data_pages += shape.pieces * estimate_data_pages(header, shape.shares);
        scan.other_pages += shape.pieces * (2 + header.header().depth);
        if (with_forms != nullptr) scan.odd_rows += count_odd_rows(header, shape, *with_forms);
    }
    runs.hold().release();
}

// The planner puts a scan's reads of the table between all scattered and all in a row, by the
// square of the correlation. This one makes them as many as the rows' blocks suggest.
double correlation_of(PlannerInfo* root, const IndexCount& count) {
    const Tally& tally = count.tally;
    const IndexOptInfo& index = *count.index;
    if (tally.seen < 2) return 0;
    const auto seen = static_cast<double>(tally.seen);
    const double stretch =
        static_cast<double>(tally.last_block - tally.first_block + 1) * (seen + 1) / (seen - 1);
    const auto pages_among = [&](double pages) {
        return index_pages_fetched(tally.matches, static_cast<BlockNumber>(pages), index.pages,
                                   root);
    };
    const double scattered = pages_among(index.rel->pages);
    const double expected =
        std::min(tally.distinct_blocks(), pages_among(std::min<double>(stretch, index.rel->pages)));
    return std::sqrt(std::max(0.0, 1 - expected / scattered));
}

// A type's estimators take the index to know every axis. What has been counted needs no such guess.
void allow_for_lacking_axes(const IndexPath* path, const Columns& columns, const IndexCount* count,
                            ScanEstimate& scan) {
    const auto lacks_axis_for = [&](int i, Expr* operation) {
        return columns[i].kind->lacks_axis_for(columns[i], strategy_of(path, i, operation));
    };
    for (const IndexClause* clause : items_of<IndexClause>(path->indexclauses)) {
        if ((count == nullptr || !list_member_ptr(count->conditions, clause->rinfo)) &&
            lacks_axis_for(clause->indexcol, condition_in(clause))) {
            scan.selectivity = std::pow(scan.selectivity, 2.0 / kAxes);
            scan.rechecked_share = 1;
            scan.is_rough = true;
        }
    }
    for (int i = 0; i < list_length(path->indexorderbys); i++) {
        scan.orders_roughly |= lacks_axis_for(list_nth_int(path->indexorderbycols, i),
                                              static_cast<Expr*>(list_nth(path->indexorderbys, i)));
    }
}

}  // namespace

List* calls_in(const IndexPath* path) {
    List* calls = NIL;
    for (const IndexClause* clause : items_of<IndexClause>(path->indexclauses)) {
        Node* operand = operand_in(clause);
        if (clause->lossy || (operand != nullptr && RegionValue::is_type(exprType(operand))))
            calls = lappend(calls, clause->rinfo);
    }
    return calls;
}

ScanEstimate estimate_scan(PlannerInfo* root, const IndexPath* path, const Columns& columns,
                           PinnedRuns& runs, const IndexCount* count, bool has_unknown_box) {
    const QueryShape shape = shape_of(root, path, columns, count, has_unknown_box);
    ScanEstimate scan;
    add_pages(runs, path, columns, shape, scan);

    const double tuples = std::max(1.0, path->indexinfo->rel->tuples);
    scan.selectivity = std::min(1.0, shape.selectivity + scan.odd_rows / tuples);
    if (count != nullptr) {
        const Tally& tally = count->tally;
        scan.odd_rows = std::min(scan.odd_rows, count->odd_matches);
        // Of two paths that find as many, the one with more conditions leaves less to the executor.
        const double tie_breaker = 0.01 / list_length(path->indexclauses);
        const double entries =
            (tally.matches - scan.odd_rows) * shape.selectivity + scan.odd_rows + tie_breaker;
        scan.selectivity = std::min(1.0, share_of_table(*count, entries));
        scan.data_pages =
            shape.pieces > 1 ? scan.data_pages : std::min(scan.data_pages, tally.data_pages);
        scan.is_rough = count->is_rough;
        scan.rechecked_share = count->unsure_matches / std::max(1.0, tally.matches);
        if (shape.selectivity == 1) scan.correlation = correlation_of(root, *count);
    }
    scan.rechecked_share =
        std::max(scan.rechecked_share, scan.odd_rows / std::max(1.0, scan.selectivity * tuples));
    allow_for_lacking_axes(path, columns, count, scan);
    for (const IndexClause* clause : items_of<IndexClause>(path->indexclauses))
        scan.is_rough |= columns[clause->indexcol].role != Role::kAxes;
    return scan;
}

ScanEstimate estimate_hypothetical_scan(PlannerInfo* root, const IndexPath* path) {
    List* quals = get_quals_from_indexclauses(path->indexclauses);
    constexpr double kTypicalEntriesPerPage = 400;
    const double share =
        selectivity_of(root, path, add_predicate_to_index_quals(path->indexinfo, quals));
    return {share, 1 + share * path->indexinfo->rel->tuples / kTypicalEntriesPerPage, 1};
}

}  // namespace range3d
