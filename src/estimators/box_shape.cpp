#include "estimators/box_shape.h"

#include <algorithm>
#include <cstring>

extern "C" {
#include "access/transam.h"
#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
}

namespace range3d {

extern "C" {
Datum point3d_from_coordinates(PG_FUNCTION_ARGS);
Datum point3d_dwithin_box(PG_FUNCTION_ARGS);
Datum bbox3d_from_corners(PG_FUNCTION_ARGS);
Datum bbox3d_expand(PG_FUNCTION_ARGS);
Datum bbox3d_expand_axes(PG_FUNCTION_ARGS);
}

namespace {

using Placement = BoxShape::Placement;

// Functions are known by their address, which neither search_path nor a rename can change.
PGFunction function_called_by(Node* node) {
    if (!IsA(node, FuncExpr)) return nullptr;
    FmgrInfo function;
    fmgr_info(castNode(FuncExpr, node)->funcid, &function);
    return function.fn_addr;
}

Node* argument(Node* call, int index) {
    List* args = IsA(call, OpExpr) ? castNode(OpExpr, call)->args : castNode(FuncExpr, call)->args;
    return static_cast<Node*>(list_nth(args, index));
}

Node* simplified(PlannerInfo* root, Node* node) {
    if (!IsA(node, Const) && !IsA(node, Var)) node = estimate_expression_value(root, node);
    while (IsA(node, RelabelType)) node = reinterpret_cast<Node*>(castNode(RelabelType, node)->arg);
    return node;
}

bool is_null_constant(Node* node) {
    return IsA(node, Const) && castNode(Const, node)->constisnull;
}

// NaN unless the node is a constant number.
double constant_value(Node* node) {
    if (!IsA(node, Const) || is_null_constant(node)) return NAN;
    const Datum value = castNode(Const, node)->constvalue;
    switch (exprType(node)) {
        case INT2OID:
            return DatumGetInt16(value);
        case INT4OID:
            return DatumGetInt32(value);
        case INT8OID:
            return static_cast<double>(DatumGetInt64(value));
        case FLOAT4OID:
            return DatumGetFloat4(value);
        case FLOAT8OID:
            return DatumGetFloat8(value);
        case NUMERICOID:
            return DatumGetFloat8(DirectFunctionCall1(numeric_float8_no_overflow, value));
        default:
            return NAN;
    }
}

// A coordinate as an unknown term, null if there is none, plus a constant.
struct Coordinate {
    Node* term;
    double offset;
};

Coordinate split_constant(Node* node) {
    double offset = 0;
    for (;;) {
        if (IsA(node, Const)) return {nullptr, offset + constant_value(node)};
        if (IsA(node, FuncExpr) && castNode(FuncExpr, node)->funcformat != COERCE_EXPLICIT_CALL &&
            list_length(castNode(FuncExpr, node)->args) == 1) {
            node = argument(node, 0);  // a cast
            continue;
        }
        if (!IsA(node, OpExpr)) break;
        const OpExpr* op = castNode(OpExpr, node);
        if (op->opno >= FirstNormalObjectId || list_length(op->args) != 2) break;

        const char* name = get_opname(op->opno);
        const bool adds = std::strcmp(name, "+") == 0;
        const double left = constant_value(argument(node, 0));
        const double right = constant_value(argument(node, 1));
        if (std::isfinite(right) && (adds || std::strcmp(name, "-") == 0)) {
            offset += adds ? right : -right;
            node = argument(node, 0);
        } else if (std::isfinite(left) && adds) {
            offset += left;
            node = argument(node, 1);
        } else {
            break;
        }
    }
    return {node, offset};
}

std::array<Coordinate, kAxes> coordinates_of(Node* point) {
    std::array<Coordinate, kAxes> coordinates;
    const bool is_constructed = function_called_by(point) == point3d_from_coordinates;
    for (int axis = 0; axis < kAxes; axis++) {
        if (is_constructed) {
            coordinates[axis] = split_constant(argument(point, axis));
        } else if (IsA(point, Const) && !is_null_constant(point)) {
            coordinates[axis] = {nullptr,
                                 point3d_of(castNode(Const, point)->constvalue).coord[axis]};
        } else {
            coordinates[axis] = {point, 0};
        }
    }
    return coordinates;
}

BoxShape shape_between(Node* first_corner, Node* second_corner) {
    const auto first = coordinates_of(first_corner);
    const auto second = coordinates_of(second_corner);
    BoxShape shape;
    shape.is_null = is_null_constant(first_corner) || is_null_constant(second_corner);
    for (int axis = 0; axis < kAxes; axis++) {
        const double a = first[axis].offset;
        const double b = second[axis].offset;
        if (std::isnan(a) || std::isnan(b) || !equal(first[axis].term, second[axis].term)) continue;
        if (first[axis].term == nullptr) {
            shape.axes[axis] = {Placement::kFixed, std::min(a, b), std::max(a, b)};
        } else if (std::isfinite(a - b)) {
            shape.axes[axis] = {Placement::kFloating, -std::abs(a - b) / 2, std::abs(a - b) / 2};
        }
    }
    return shape;
}

void widen(BoxShape* shape, int axis, Node* margin, double scale = 1) {
    const double offset = constant_value(margin) * scale;
    BoxShape::Extent& extent = shape->axes[axis];
    if (std::isnan(offset)) {
        shape->is_null |= IsA(margin, Const);
        extent.placement = Placement::kUnknown;
        return;
    }
    extent.lo = move_side(extent.lo, -offset);
    extent.hi = move_side(extent.hi, offset);
}

// The planner of the uncorrelated subquery that computes the parameter, or null.
PlannerInfo* subquery_behind(PlannerInfo* root, const Param* param) {
    if (param->paramkind != PARAM_EXEC) return nullptr;
    for (; root != nullptr; root = root->parent_root) {
        for (const SubPlan* plan : items_of<SubPlan>(root->init_plans)) {
            if (plan->subLinkType != EXPR_SUBLINK) continue;
            if (!list_member_int(plan->setParam, param->paramid)) continue;
            auto* subroot = list_nth_node(PlannerInfo, root->glob->subroots, plan->plan_id - 1);
            return subroot->parse->setOperations == nullptr ? subroot : nullptr;
        }
    }
    return nullptr;
}

}  // namespace

BoxShape shape_around(PlannerInfo* root, Node* center, Node* radius, double scale) {
    center = simplified(root, center);
    radius = simplified(root, radius);
    BoxShape shape = shape_between(center, center);
    for (int axis = 0; axis < kAxes; axis++) widen(&shape, axis, radius, scale);
    return shape;
}

BoxShape shape_of_box(PlannerInfo* root, Node* box) {
    box = simplified(root, box);
    BoxShape shape;
    if (IsA(box, Const)) {
        shape.is_null = is_null_constant(box);
        if (shape.is_null) return shape;
        const Bbox3d& value = bbox3d_of(castNode(Const, box)->constvalue);
        for (int axis = 0; axis < kAxes; axis++) {
            shape.axes[axis] = {Placement::kFixed, value.lo.coord[axis], value.hi.coord[axis]};
        }
        return shape;
    }
    if (IsA(box, Param)) {
        PlannerInfo* subroot = subquery_behind(root, castNode(Param, box));
        if (subroot == nullptr) return shape;
        Expr* result = linitial_node(TargetEntry, subroot->parse->targetList)->expr;
        return shape_of_box(subroot, reinterpret_cast<Node*>(result));
    }

    const PGFunction function = function_called_by(box);
    if (function == bbox3d_from_corners) return shape_between(argument(box, 0), argument(box, 1));
    if (function == point3d_dwithin_box) {
        return shape_around(root, argument(box, 0), argument(box, 1), 1);
    }
    if (function == bbox3d_expand || function == bbox3d_expand_axes) {
        shape = shape_of_box(root, argument(box, 0));
        for (int axis = 0; axis < kAxes; axis++) {
            widen(&shape, axis, argument(box, function == bbox3d_expand ? 1 : 1 + axis));
        }
        return shape;
    }

    for (BoxShape::Extent& extent : shape.axes) extent.placement = Placement::kFloating;
    shape.source = box;
    shape.source_root = root;
    return shape;
}

}  // namespace range3d
