#include "planner/spellings.h"

#include "paths/region_conditions.h"
#include "planner/spelling_table.h"

extern "C" {
#include "catalog/pg_namespace.h"
#include "catalog/pg_type.h"
#include "utils/fmgroids.h"
}

namespace range3d {
namespace {

// `bound` is null unless the call is a distance that has one.
Node* region_for(const Candidate& call, const Spelling& spelling, Node* bound,
                 const SpellingContext& context) {
    RegionCall region = {call.function, spelling.predicate, call.position, call.operand(), bound};
    region.is_bound = bound != nullptr;
    region.wrapper = call.wrapper != nullptr ? call.wrapper->funcid : InvalidOid;
    std::span<Node*> rest = call.arguments.subspan(2);
    if (get_func_rettype(call.function) == BOOLOID && !rest.empty()) {
        region.radius = rest[0];
        rest = rest.subspan(1);
    }
    region.option = rest.empty() ? nullptr : rest[0];
    const Oid type = region_type_of(call.family);
    auto* others = reinterpret_cast<Node*>(region.other_arguments());
    if (!OidIsValid(type) || rest.size() > 1 ||
        !is_pseudo_constant_for_index(context.root, others, call.index))
        return nullptr;
    return RegionValue::expression_for(region, type, context.constants);
}

struct Bound {
    Node* distance;
    Node* radius;  // a float8 or a float4
    bool admits_equal;
};

std::optional<Bound> bound_in(Expr* condition) {
    if (!IsA(condition, OpExpr)) return std::nullopt;
    const std::span<Node*> sides = items_of<Node>(castNode(OpExpr, condition)->args);
    switch (castNode(OpExpr, condition)->opfuncid) {
        case F_FLOAT8LT:
        case F_FLOAT84LT:
            return Bound{sides[0], sides[1], false};
        case F_FLOAT8LE:
        case F_FLOAT84LE:
            return Bound{sides[0], sides[1], true};
        case F_FLOAT8GT:
        case F_FLOAT48GT:
            return Bound{sides[1], sides[0], false};
        case F_FLOAT8GE:
        case F_FLOAT48GE:
            return Bound{sides[1], sides[0], true};
        default:
            return std::nullopt;
    }
}

// Null unless it serves. A bound of NaN is above every distance, but to such a function it is no
// radius.
Node* call_of_within(const Candidate& call, const Spelling& spelling, Node* radius,
                     bool admits_equal) {
    if (spelling.within == nullptr || call.arguments.size() > 2) return nullptr;
    if (IsA(radius, Const)) {
        const auto* constant = castNode(Const, radius);
        const double value = constant->constisnull ? NAN : DatumGetFloat8(constant->constvalue);
        if (!(value >= 0 && std::isfinite(value))) return nullptr;
    } else {
        if (admits_equal || !spelling.takes_infinity) return nullptr;
        radius = call_of("float8smaller", PG_CATALOG_NAMESPACE, {radius, float_constant(HUGE_VAL)});
    }
    return call_of(spelling.within, get_func_namespace(call.function),
                   {call.arguments[0], call.arguments[1], radius});
}

// A scan by distance measures a row before any condition has seen it, and the function may raise an
// error for one that the query keeps from it. A hidden row must not even be measured.
bool may_measure_every_row(const Candidate& call, PlannerInfo* root) {
    const RelOptInfo* table = call.index->rel;
    if (root->qual_security_level > 0) return false;
    if (table->baserestrictinfo == NIL && bms_membership(root->all_baserels) == BMS_SINGLETON)
        return true;
    const PostgisTypmod column = call.typmod();
    const auto* operand = reinterpret_cast<const Const*>(call.operand());
    return column.is_point && column.srid != 0 &&
           (!IsA(operand, Const) || operand->constisnull ||
            PostgisValue(operand->constvalue, operand->consttype).srid() == column.srid);
}

// Elsewhere a line or polygon is known only by its box, and all rows in that would be measured, and
// held in memory, before the first is returned.
bool knows_distance_to_operand(const Candidate& call, const Spelling& spelling) {
    return !call.has_constant_shape() || (spelling.predicate == Predicate::kNear &&
                                          type_has_name(exprType(call.operand()), "geometry"));
}

}  // namespace

ImpliedCall call_implied_by(Expr* condition, const SpellingContext& context) {
    const std::optional<Bound> bound = bound_in(condition);
    const std::optional<Candidate> call =
        candidate_in(bound ? bound->distance : reinterpret_cast<Node*>(condition), context.indexes);
    // Any other condition on the column itself is an operator's or a served function's.
    const Spelling* spelling =
        call && (bound || call->wrapper != nullptr) ? spelling_of(*call) : nullptr;
    if (spelling == nullptr ||
        !is_pseudo_constant_for_index(context.root, call->operand(), call->index) ||
        (bound && !is_pseudo_constant_for_index(context.root, bound->radius, call->index)))
        return {};

    Node* radius = bound ? bound->radius : nullptr;
    if (bound && exprType(radius) == FLOAT4OID)
        radius = fold_constants(context.root, call_of("float8", PG_CATALOG_NAMESPACE, {radius}));
    if (Node* within =
            bound ? call_of_within(*call, *spelling, radius, bound->admits_equal) : nullptr)
        return {reinterpret_cast<Expr*>(within), spelling->is_estimated_by_radius};
    Node* region = region_for(*call, *spelling, radius, context);
    if (region == nullptr) return {};
    return {reinterpret_cast<Expr*>(call_of("range3d_near_region", schema_of_type(exprType(region)),
                                            {reinterpret_cast<Node*>(call->column), region}))};
}

Expr* ordering_equal_to(Expr* sort_key, const SpellingContext& context) {
    const std::optional<Candidate> call =
        candidate_in(reinterpret_cast<Node*>(sort_key), context.indexes);
    // An operator on the column itself needs no help.
    if (!call || (IsA(sort_key, OpExpr) && call->wrapper == nullptr) ||
        exprType(reinterpret_cast<Node*>(sort_key)) != FLOAT8OID)
        return nullptr;
    const Spelling* spelling = spelling_of(*call);
    if (spelling == nullptr) return nullptr;
    // Only PostGIS's classes have the operator.
    Expr* ordering = comparison_of(context.root, call->family, kRegionDistanceStrategy,
                                   call->column, region_for(*call, *spelling, nullptr, context));
    return ordering != nullptr && may_measure_every_row(*call, context.root) &&
                   knows_distance_to_operand(*call, *spelling)
               ? ordering
               : nullptr;
}

}  // namespace range3d
