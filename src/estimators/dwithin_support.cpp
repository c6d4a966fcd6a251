// Lets the planner estimate point3d_dwithin(a, b, radius) and answer it from an index.
#include <utility>

#include "estimators/selectivity.h"
#include "paths/served_calls.h"

extern "C" {
#include "nodes/supportnodes.h"
#include "optimizer/optimizer.h"
}

namespace range3d {
namespace {

// Half the side of the cube that has the volume of the unit ball: cbrt(pi / 6).
constexpr double kBallToCube = 0.806;

double rows_behind(PlannerInfo* root, Node* point) {
    int table = 0;
    // From 16, the outer joins that can null the point are among these.
    const Bitmapset* sources = bms_intersect(pull_varnos(root, point), root->all_baserels);
    if (!bms_get_singleton_member(sources, &table)) return 0;
    const RelOptInfo* relation = root->simple_rel_array[table];
    return relation != nullptr ? relation->tuples : 0;
}

double estimate(const SupportRequestSelectivity& request) {
    PlannerInfo* root = request.root;
    auto* a = static_cast<Node*>(linitial(request.args));
    auto* b = static_cast<Node*>(lsecond(request.args));
    auto* radius = static_cast<Node*>(lthird(request.args));
    // Prefer the statistics of the table that is being scanned, or else of the larger one. A few
    // points tell little of how near others lie.
    if (request.varRelid != 0 ? bms_is_member(request.varRelid, pull_varnos(root, b))
                              : rows_behind(root, b) > rows_behind(root, a)) {
        std::swap(a, b);
    }

    double selectivity = kDefaultSelectivity;
    const auto estimate_around = [&](Node* center, Node* point) {
        return estimate_points_in(root, point, shape_around(root, center, radius, kBallToCube),
                                  request.funcid, &selectivity);
    };
    if (!estimate_around(b, a)) estimate_around(a, b);
    return request.is_join ? join_selectivity(root, request.sjinfo, selectivity) : selectivity;
}

List* index_conditions(SupportRequestIndexCondition* request) {
    const Oid type = request->index->opcintype[request->indexcol];
    const ColumnClass* kind = ColumnClass::find(type);
    auto* written = reinterpret_cast<Expr*>(request->node);
    const ServedFunction* function = kind ? function_called_by(written, *kind, type) : nullptr;
    if (function == nullptr || request->indexarg > 1) return NIL;
    const FuncExpr& call = *castNode(FuncExpr, written);
    auto* others =
        reinterpret_cast<Node*>(list_delete_nth_cell(list_copy(call.args), request->indexarg));
    if (!is_pseudo_constant_for_index(request->root, others, request->index)) return NIL;
    Expr* condition = derive_condition(request->root, *function, call,
                                       static_cast<Expr*>(list_nth(call.args, request->indexarg)),
                                       request->opfamily, kAxes);
    request->lossy = true;
    return condition != nullptr ? lappend(NIL, condition) : NIL;
}

}  // namespace

RANGE3D_FUNCTION(point3d_dwithin_support) {
    auto* request = reinterpret_cast<Node*>(PG_GETARG_POINTER(0));
    if (IsA(request, SupportRequestSelectivity)) {
        auto* selectivity = castNode(SupportRequestSelectivity, request);
        selectivity->selectivity = estimate(*selectivity);
        PG_RETURN_POINTER(request);
    }
    if (IsA(request, SupportRequestIndexCondition)) {
        PG_RETURN_POINTER(index_conditions(castNode(SupportRequestIndexCondition, request)));
    }
    PG_RETURN_DATUM(0);
}

}  // namespace range3d
