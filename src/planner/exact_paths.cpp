#include "planner/exact_paths.h"

#include "planner/exact_scans.h"

extern "C" {
#include "optimizer/cost.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
}

namespace range3d {
namespace {

struct ExactPath {
    Path* path;
    const List* region_clauses;
};

// A join's conditions are shared with its other table, so the path gets copies to exchange.
ParamPathInfo* with_regions(const ParamPathInfo& join, const List* region_clauses) {
    auto* copy = make<ParamPathInfo>(join);
    copy->ppi_clauses = list_copy(join.ppi_clauses);
    for (RestrictInfo*& condition : items_of<RestrictInfo>(copy->ppi_clauses)) {
        for (const IndexClause* clause : items_of<IndexClause>(region_clauses)) {
            if (clause->rinfo != condition) continue;
            condition = make<RestrictInfo>(*condition);
            condition->clause = condition_in(clause);
            condition->eval_cost = {};
        }
    }
    return copy;
}

// PostgreSQL would charge each row for every condition. The index has charged for those in doubt.
void add_bitmap_paths(PlannerInfo* root, const ExactPath& exact, double loop_count) {
    Path* source = exact.path;
    RelOptInfo* table = source->parent;
    const QualCost cost_as_written = table->baserestrictcost;
    for (const IndexClause* clause : items_of<IndexClause>(exact.region_clauses)) {
        if (list_member_ptr(table->baserestrictinfo, clause->rinfo))
            table->baserestrictcost.per_tuple -= clause->rinfo->eval_cost.per_tuple;
    }
    Path* path =
        &create_bitmap_heap_path(root, table, source, PATH_REQ_OUTER(source), loop_count, 0)->path;
    if (path->param_info != nullptr) {
        path->param_info = with_regions(*path->param_info, exact.region_clauses);
        cost_bitmap_heap_scan(path, root, table, path->param_info, source, loop_count);
    } else if (table->consider_parallel) {
        create_partial_bitmap_paths(root, table, source);
    }
    add_path(table, path);
    table->baserestrictcost = cost_as_written;
}

bool has_bitmap_path_on(const List* paths, const Path* source) {
    return std::ranges::any_of(items_of<Path>(paths), [&](Path* path) {
        return IsA(path, BitmapHeapPath) && castNode(BitmapHeapPath, path)->bitmapqual == source;
    });
}

}  // namespace

List* add_exact_paths(PlannerInfo* root, const List* filtered_paths) {
    List* added = NIL;
    for (const FilteredPath* filtered : items_of<FilteredPath>(filtered_paths)) {
        const std::optional<ExactScan> scan = exact_scan_for(root, filtered->scan);
        if (!scan) continue;
        const IndexPath& like = filtered->scan.path;
        RelOptInfo* table = like.path.parent;
        const auto create = [&](bool is_partial) {
            return &create_index_path(root, scan->index, scan->clauses, like.indexorderbys,
                                      like.indexorderbycols, like.path.pathkeys, like.indexscandir,
                                      scan->is_index_only, PATH_REQ_OUTER(&like.path),
                                      filtered->loop_count, is_partial)
                        ->path;
        };
        auto* exact = make<ExactPath>(ExactPath{create(false), scan->region_clauses});
        added = lappend(added, exact);
        add_path(table, exact->path);
        add_bitmap_paths(root, *exact, filtered->loop_count);
        if (like.path.param_info != nullptr || !table->consider_parallel) continue;
        Path* partial = create(true);
        if (partial->parallel_workers > 0) add_partial_path(table, partial);
    }
    return added;
}

void exchange_conditions_for_bitmaps(const RelOptInfo* table, const List* exact_paths) {
    for (const ExactPath* exact : items_of<ExactPath>(exact_paths)) {
        if (!has_bitmap_path_on(table->pathlist, exact->path) &&
            !has_bitmap_path_on(table->partial_pathlist, exact->path))
            continue;
        for (const IndexClause* clause : items_of<IndexClause>(exact->region_clauses)) {
            if (list_member_ptr(table->baserestrictinfo, clause->rinfo))
                clause->rinfo->clause = condition_in(clause);
        }
    }
}

}  // namespace range3d
