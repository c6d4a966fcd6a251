// Costs a scan by the pages that its route through each run is expected to read.
#include "am/routines.h"
#include "core/layers/route.h"
#include "search/conditions.h"
#include "server/compat.h"
#include "storage/run_pages.h"

extern "C" {
#include "access/genam.h"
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

// What the planner knows of a query's extent. It is taken for a cube, in shares of the entries,
// unless a constant box or conditions on plain columns show more.
struct QueryShape {
    double share[kAxes] = {1, 1, 1};
    Query constant_boxes;
    bool has_constant_box = false;
    double probes = 1;
};

struct PageEstimate {
    double data = 0;
    double paths = 0;  // headers, directories and buffers: few, and mostly cached
};

const Const* constant_box_of(PlannerInfo* root, const RestrictInfo* qual, Oid family) {
    if (!IsA(qual->clause, OpExpr)) return nullptr;
    const auto* operation = reinterpret_cast<const OpExpr*>(qual->clause);
    if (get_op_opfamily_strategy(operation->opno, family) != kInBoxStrategy) return nullptr;
    const Node* box = estimate_expression_value(root, static_cast<Node*>(lsecond(operation->args)));
    if (!IsA(box, Const) || reinterpret_cast<const Const*>(box)->constisnull) return nullptr;
    return reinterpret_cast<const Const*>(box);
}

QueryShape shape_of(PlannerInfo* root, const IndexPath* path) {
    const IndexOptInfo* index = path->indexinfo;
    const bool is_point = index->nkeycolumns == 1;
    QueryShape shape;
    List* quals[kAxes] = {};
    ListCell* cell = nullptr;
    foreach (cell, path->indexclauses) {
        const auto* clause = lfirst_node(IndexClause, cell);
        quals[clause->indexcol] = list_concat(quals[clause->indexcol], clause->indexquals);
    }
    for (int column = 0; column < index->nkeycolumns; column++) {
        double probes = 1;
        foreach (cell, quals[column]) {
            const auto* qual = lfirst_node(RestrictInfo, cell);
            if (IsA(qual->clause, ScalarArrayOpExpr)) {
                const List* arguments = reinterpret_cast<ScalarArrayOpExpr*>(qual->clause)->args;
                probes *= std::max(
                    1.0, array_length_estimate(root, static_cast<Node*>(lsecond(arguments))));
            } else if (const Const* box =
                           is_point ? constant_box_of(root, qual, index->opfamily[0]) : nullptr) {
                shape.constant_boxes.intersect(query_of(bbox3d_of(box->constvalue)));
                shape.has_constant_box = true;
            }
        }
        // A list too many only filters, and its values may span the axis.
        if (shape.probes > 1 && probes > 1 && shape.probes * probes > kMaxProbes) continue;
        shape.probes *= probes;
        shape.share[column] =
            clauselist_selectivity(root, quals[column], static_cast<int>(index->rel->relid),
                                   JOIN_INNER, nullptr) /
            probes;
    }
    if (is_point) std::fill_n(shape.share, kAxes, std::cbrt(shape.share[0]));
    return shape;
}

PageEstimate estimate_scan_pages(const IndexOptInfo* info, const QueryShape& shape) {
    PageEstimate pages;
    Relation index = index_open(info->indexoid, NoLock);
    PinnedRuns pinned(index);
    pinned.refresh();
    for (RunPages& run : pinned.runs()) {
        if (run.slot().is_buffer()) {
            pages.paths += run.slot().pages;
            continue;
        }
        const RunHeaderPage header(run, run.slot().first_block);
        if (header.layers().empty()) continue;
        double share[kAxes];
        for (int axis = 0; axis < kAxes; axis++) {
            const Box& box = shape.constant_boxes.box;
            share[axis] = shape.has_constant_box
                              ? header.quantiles(axis).share(box.lo[axis], box.hi[axis])
                              : shape.share[axis];
        }
        pages.data += shape.probes * estimate_data_pages(header, share);
        pages.paths += shape.probes * (2 + header.header().depth);
    }
    pinned.release();
    index_close(index, NoLock);
    return pages;
}

}  // namespace

void estimate_cost(PlannerInfo* root, IndexPath* path, double loop_count, Cost* startup_cost,
                   Cost* total_cost, Selectivity* selectivity, double* correlation, double* pages) {
    IndexOptInfo* index = path->indexinfo;
    List* quals = get_quals_from_indexclauses(path->indexclauses);
    *selectivity = clauselist_selectivity(root, add_predicate_to_index_quals(index, quals),
                                          static_cast<int>(index->rel->relid), JOIN_INNER, nullptr);
    const double entries = std::min(*selectivity * index->rel->tuples, index->tuples);

    // An index that only an extension imagines has no pages to read.
    constexpr double kTypicalEntriesPerPage = 400;
    const PageEstimate estimate = index->hypothetical
                                      ? PageEstimate{1 + entries / kTypicalEntriesPerPage, 1}
                                      : estimate_scan_pages(index, shape_of(root, path));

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
    // With a second distance, the whole answer is sorted before its first row.
    if (list_length(path->indexorderbys) > 1) *startup_cost = *total_cost;
    *correlation = 0;
    *pages = estimate.data + estimate.paths;
}

}  // namespace range3d
