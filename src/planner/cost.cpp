#include "planner/cost.h"

#include "core/layers/route.h"
#include "planner/hashed_columns.h"
#include "planner/ordered_lists.h"
#include "planner/postgis_functions.h"
#include "search/conditions.h"
#include "server/compat.h"
#include "storage/run_pages.h"

extern "C" {
#include "access/genam.h"
#include "access/sysattr.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "utils/lsyscache.h"
#include "utils/selfuncs.h"
#include "utils/spccache.h"
}

namespace range3d {
namespace {

// In operator calls, as the B-tree charges for a page that it descends through.
constexpr double kCpuPerPage = 50;

// What the planner knows of a query's extent. A column's axes are taken to share its selectivity
// evenly, unless its conditions are constants that show more.
struct QueryShape {
    AxisShares shares = {1, 1, 1};
    Vec<ScanKeyData> constants;
    AxisSet constant_axes = 0;
    double probes = 1;
};

struct ScanEstimate {
    double data = 0;
    double paths = 0;     // headers, directories and buffers: few, and mostly cached
    double odd_rows = 0;  // which are fetched whatever the conditions on their column say
};

// False unless the condition compares the column with a constant.
bool make_constant_key(PlannerInfo* root, Relation index, int column, const Expr* clause,
                       ScanKeyData& key) {
    if (!IsA(clause, OpExpr)) return false;
    const auto* operation = reinterpret_cast<const OpExpr*>(clause);
    const Node* operand =
        estimate_expression_value(root, static_cast<Node*>(lsecond(operation->args)));
    const auto* constant = reinterpret_cast<const Const*>(operand);
    if (!IsA(operand, Const) || constant->constisnull) return false;

    int strategy = 0;
    Oid left_type = InvalidOid;
    Oid right_type = InvalidOid;
    get_op_opfamily_properties(operation->opno, index->rd_opfamily[column], false, &strategy,
                               &left_type, &right_type);
    ScanKeyEntryInitialize(&key, 0, static_cast<AttrNumber>(column + 1), strategy, right_type,
                           operation->inputcollid, get_opcode(operation->opno),
                           constant->constvalue);
    return true;
}

QueryShape shape_of(PlannerInfo* root, const IndexPath* path, Relation index,
                    const Columns& columns) {
    QueryShape shape;
    List* quals[INDEX_MAX_KEYS] = {};
    ListCell* cell = nullptr;
    foreach (cell, path->indexclauses) {
        const auto* clause = lfirst_node(IndexClause, cell);
        quals[clause->indexcol] = list_concat(quals[clause->indexcol], clause->indexquals);
    }
    for (int i = 0; i < columns.count() && columns[i].role == Role::kAxes; i++) {
        const Column& column = columns[i];
        double probes = 1;
        foreach (cell, quals[i]) {
            Expr* clause = lfirst_node(RestrictInfo, cell)->clause;
            ScanKeyData key;
            if (IsA(clause, ScalarArrayOpExpr)) {
                const List* arguments = reinterpret_cast<ScalarArrayOpExpr*>(clause)->args;
                probes *= std::max(
                    1.0, array_length_estimate(root, static_cast<Node*>(lsecond(arguments))));
            } else if (column.axes > 1 && make_constant_key(root, index, i, clause, key)) {
                shape.constants.push_back(key);
                shape.constant_axes |= axes_of(column);
            }
        }
        // A list too many only filters, and its values may span the axis.
        if (shape.probes > 1 && probes > 1 && shape.probes * probes > kMaxProbes) continue;
        shape.probes *= probes;
        const int table = static_cast<int>(path->indexinfo->rel->relid);
        const double share =
            clauselist_selectivity(root, quals[i], table, JOIN_INNER, nullptr) / probes;
        std::fill_n(&shape.shares[column.first_axis], column.axes,
                    std::pow(share, 1.0 / column.axes));
    }
    return shape;
}

void add_run_pages(const RunHeaderPage& run, const QueryShape& shape, const Part& part,
                   ScanEstimate& pages) {
    if (!run.header().may_hold_matches(part.hull())) return;
    AxisShares shares = shares_of(run, part.hull().box);
    for (int axis = 0; axis < kAxes; axis++) {
        if ((shape.constant_axes & axis_bit(axis)) == 0) shares[axis] *= shape.shares[axis];
    }
    pages.data += shape.probes * estimate_data_pages(run, shares);
    pages.paths += shape.probes * (2 + run.header().depth);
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
            rows *= std::min(1.0, shape.shares[axis] * shape.probes);
    }
    return rows;
}

ScanEstimate estimate_scan_pages(PlannerInfo* root, const IndexPath* path, Relation index,
                                 const Columns& columns) {
    const QueryShape shape = shape_of(root, path, index, columns);
    const Conditions conditions(columns, shape.constants.span());

    ScanEstimate pages;
    PinnedRuns pinned(index);
    pinned.refresh();
    for (RunPages& run : pinned.runs()) {
        if (run.slot().is_buffer()) {
            pages.paths += run.slot().pages;
            continue;
        }
        const RunHeaderPage header(run, run.slot().first_block);
        if (header.layers().empty()) continue;
        for (const Part& part : conditions.parts()) add_run_pages(header, shape, part, pages);
        if (const Column* column = columns.column_with_forms())
            pages.odd_rows += count_odd_rows(header, shape, *column);
    }
    pinned.release();
    return pages;
}

bool needs_ctid(const RelOptInfo* table) {
    Bitmapset* used = nullptr;
    pull_varattnos(reinterpret_cast<Node*>(table->reltarget->exprs), table->relid, &used);
    ListCell* cell = nullptr;
    foreach (cell, table->baserestrictinfo) {
        pull_varattnos(reinterpret_cast<Node*>(lfirst_node(RestrictInfo, cell)->clause),
                       table->relid, &used);
    }
    return bms_is_member(SelfItemPointerAttributeNumber - FirstLowInvalidHeapAttributeNumber, used);
}

// The executor reorders rows by their true distances, but not in every case. The planner has no
// way to ask about that.
void respect_limits_of_reordering(IndexPath* path, const Columns& columns) {
    bool is_reordered = false;
    ListCell* cell = nullptr;
    foreach (cell, path->indexorderbycols) {
        is_reordered |= !columns[lfirst_int(cell)].kind->traits.has_exact_distances;
    }
    if (!is_reordered) return;
    // A reordered row loses its ctid, which FOR UPDATE needs too. And after a NULL distance, the
    // next one would be taken as exact.
    if (needs_ctid(path->indexinfo->rel) || list_length(path->indexorderbys) > 1) {
        path->indexorderbys = path->indexorderbycols = path->path.pathkeys = NIL;
    } else {
        // An index-only scan cannot reorder, and is offered in place of the other.
        path->path.pathtype = T_IndexScan;
    }
}

// As they were written, where that is the same: only those operators need have an estimator.
List* quals_to_estimate(const IndexPath* path) {
    List* quals = NIL;
    ListCell* cell = nullptr;
    foreach (cell, path->indexclauses) {
        const auto* clause = lfirst_node(IndexClause, cell);
        quals =
            clause->lossy ? list_concat(quals, clause->indexquals) : lappend(quals, clause->rinfo);
    }
    return quals;
}

// This is the access method's one look at a path before it is planned.
ScanEstimate adapt_and_estimate(PlannerInfo* root, IndexPath* path) {
    Relation index = index_open(path->indexinfo->indexoid, NoLock);
    const Columns columns = Columns::of(index);
    refine_derived_conditions(root, path, index, columns);
    restore_list_conditions(root, path);
    use_own_operators(path, index);
    respect_limits_of_reordering(path, columns);
    const ScanEstimate pages = estimate_scan_pages(root, path, index, columns);
    index_close(index, NoLock);
    return pages;
}

}  // namespace

void estimate_cost(PlannerInfo* root, IndexPath* path, double loop_count, Cost* startup_cost,
                   Cost* total_cost, Selectivity* selectivity, double* correlation, double* pages) {
    IndexOptInfo* index = path->indexinfo;
    ScanEstimate estimate;
    if (!index->hypothetical) estimate = adapt_and_estimate(root, path);

    List* quals = get_quals_from_indexclauses(path->indexclauses);
    *selectivity =
        clauselist_selectivity(root, add_predicate_to_index_quals(index, quals_to_estimate(path)),
                               static_cast<int>(index->rel->relid), JOIN_INNER, nullptr);
    *selectivity =
        std::min(1.0, *selectivity + estimate.odd_rows / std::max(1.0, index->rel->tuples));
    const double entries = std::min(*selectivity * index->rel->tuples, index->tuples);

    // An index that only an extension imagines has no pages to read.
    constexpr double kTypicalEntriesPerPage = 400;
    if (index->hypothetical) estimate = {1 + entries / kTypicalEntriesPerPage, 1};

    double random_page_cost = 0;
    get_tablespace_page_costs(index->reltablespace, &random_page_cost, nullptr);
    const double scans = std::max(1.0, loop_count);
    const double fetched =
        index_pages_fetched(estimate.data * scans, index->pages, index->pages, root) / scans;
    const double fetch_cost = random_page_cost * (scans > 1 ? fetched : estimate.data);

    // A column's two bounds, or a box's six, are one vector comparison.
    const double operators_per_entry = (quals != NIL ? 1 : 0) + list_length(path->indexorderbys);
    const double cpu_per_page = kCpuPerPage * cpu_operator_cost;
    *startup_cost = index_other_operands_eval_cost(root, quals) +
                    index_other_operands_eval_cost(root, path->indexorderbys) +
                    cpu_per_page * estimate.paths;
    *total_cost = *startup_cost + fetch_cost + cpu_per_page * estimate.data +
                  entries * (cpu_index_tuple_cost + operators_per_entry * cpu_operator_cost);
    // A nearest search has the executor measure every odd row before its first.
    if (path->indexorderbys != NIL && estimate.odd_rows > 0) {
        QualCost distance;
        cost_qual_eval(&distance, path->indexorderbys, root);
        const double first_rows_cost =
            estimate.odd_rows * (cpu_tuple_cost + distance.per_tuple) +
            random_page_cost *
                index_pages_fetched(estimate.odd_rows, index->rel->pages, index->pages, root);
        *startup_cost += first_rows_cost;
        *total_cost += first_rows_cost;
    }
    // With a second distance, the whole answer is sorted before its first row.
    if (list_length(path->indexorderbys) > 1) *startup_cost = *total_cost;
    *correlation = 0;
    // These decide only the number of parallel workers, of which a nearest search can use none.
    *pages = path->indexorderbys != NIL ? 0 : estimate.data + estimate.paths;
}

}  // namespace range3d
