#include "planner/spellings.h"

#include "classes/globe.h"
#include "planner/region_conditions.h"
#include "types/postgis_value.h"

extern "C" {
#include "catalog/pg_namespace.h"
#include "catalog/pg_type.h"
#include "optimizer/paths.h"
#include "utils/fmgroids.h"
}

namespace range3d {
namespace {

// A call that has an index's column on one side, perhaps inside a wrapper.
struct Candidate {
    IndexOptInfo* index;
    Oid family;
    Expr* column;
    const FuncExpr* wrapper;
    Oid function;
    std::span<Node*> arguments;
    int position;

    Node* operand() const { return arguments[1 - position]; }

    PostgisTypmod typmod() const {
        int32 typmod = exprTypmod(reinterpret_cast<Node*>(column));
        getBaseTypeAndTypmod(exprType(reinterpret_cast<Node*>(column)), &typmod);
        return PostgisTypmod(typmod);
    }
};

// Around a line or polygon in degrees, no box is known to hold what the function measures to. One
// that is no constant is searched without the shape.
bool is_not_of_shape(const Candidate& call) {
    if (!IsA(call.operand(), Const)) return true;
    const auto* operand = castNode(Const, call.operand());
    return operand->constisnull || PostgisValue(operand->constvalue, operand->consttype).is_point();
}

// Without a radius it is written in SQL, and the planner sees its body instead.
bool has_own_sphere(const Candidate& call) {
    return call.arguments.size() == 3 && is_not_of_shape(call);
}

bool is_plain_cast(const Candidate& call) {
    return list_length(call.wrapper->args) == 1;
}

bool goes_to_mercator(const Candidate& call) {
    constexpr int32 kWebMercatorSrid = 3857;
    const auto* srid = static_cast<const Const*>(llast(call.wrapper->args));
    return call.typmod().srid == kWgs84Srid && list_length(call.wrapper->args) == 2 &&
           IsA(srid, Const) && srid->consttype == INT4OID && !srid->constisnull &&
           DatumGetInt32(srid->constvalue) == kWebMercatorSrid;
}

// The functions are in the schema of the column's type. Those that give a float8 are distances.
struct Spelling {
    const char* function;
    const char* wrapper;
    Predicate predicate;
    bool (*admits)(const Candidate& call) = nullptr;

    // A served function that holds within any finite radius, or even within an infinite one. It has
    // an estimator of its own, and needs no update of the extension.
    const char* within = nullptr;
    bool takes_infinity = false;
};

using enum Predicate;

constexpr Spelling kSpellings[] = {
    {"point3d_distance", "", kNear, nullptr, "point3d_dwithin", true},
    {"point_distance", "", kNear},
    {"cube_distance", "", kNear},
    {"geometry_distance_centroid", "", kNear, nullptr, "st_dwithin"},
    {"geography_distance_knn", "", kNear},
    {"st_distance", "", kNear, nullptr, "st_dwithin"},
    {"st_3ddistance", "", kNearInSpace, nullptr, "st_3ddwithin"},
    {"st_distancesphere", "", kNearOnSphere, has_own_sphere},
    {"st_distancespheroid", "", kNearOnSpheroid, is_not_of_shape},
    {"geography_distance_knn", "geography", kNearOnGlobe, is_plain_cast},
    {"st_distance", "geography", kNearOnGlobe, is_plain_cast},
    {"st_dwithin", "geography", kNearOnGlobe, is_plain_cast},
    {"geometry_overlaps", "st_transform", kInMercator, goes_to_mercator},
    {"st_intersects", "st_transform", kInMercator, goes_to_mercator},
};

// Empty unless it is in the schema of the column's type.
const char* name_of(Oid function, const Candidate& call) {
    const Oid type = getBaseType(exprType(reinterpret_cast<Node*>(call.column)));
    return get_func_namespace(function) == schema_of_type(type) ? get_func_name(function) : "";
}

const Spelling* spelling_of(const Candidate& call) {
    const char* function = name_of(call.function, call);
    const char* wrapper = call.wrapper != nullptr ? name_of(call.wrapper->funcid, call) : "";
    if (call.wrapper != nullptr && *wrapper == '\0') return nullptr;
    for (const Spelling& spelling : kSpellings) {
        if (strcmp(spelling.function, function) == 0 && strcmp(spelling.wrapper, wrapper) == 0 &&
            func_strict(call.function) &&
            exprType(call.arguments[0]) == exprType(call.arguments[1]) &&
            (spelling.admits == nullptr || spelling.admits(call)))
            return &spelling;
    }
    return nullptr;
}

// A cast to a type with a modifier, as to geography(Point), checks what another cast has made.
const FuncExpr* wrapper_in(Node* side) {
    if (!IsA(side, FuncExpr) || castNode(FuncExpr, side)->args == NIL) return nullptr;
    auto* inner = static_cast<Node*>(linitial(castNode(FuncExpr, side)->args));
    return exprIsLengthCoercion(side, nullptr) ? wrapper_in(inner) : castNode(FuncExpr, side);
}

// Looks at no catalog, as every condition of the table comes here.
std::optional<Candidate> candidate_in(Node* node, const List* indexes) {
    if (!IsA(node, FuncExpr) && !IsA(node, OpExpr)) return std::nullopt;
    const bool is_call = IsA(node, FuncExpr);
    const Oid function =
        is_call ? castNode(FuncExpr, node)->funcid : castNode(OpExpr, node)->opfuncid;
    const std::span<Node*> arguments =
        items_of<Node>(is_call ? castNode(FuncExpr, node)->args : castNode(OpExpr, node)->args);
    for (int position = 0; arguments.size() >= 2 && position < 2; position++) {
        for (IndexOptInfo* index : items_of<IndexOptInfo>(indexes)) {
            for (const FuncExpr* wrapper :
                 {static_cast<const FuncExpr*>(nullptr), wrapper_in(arguments[position])}) {
                auto* column = wrapper != nullptr ? static_cast<Node*>(linitial(wrapper->args))
                                                  : arguments[position];
                for (int i = 0; i < index->nkeycolumns; i++) {
                    if (match_index_to_operand(column, i, index))
                        return Candidate{
                            index,   index->opfamily[i], reinterpret_cast<Expr*>(column),
                            wrapper, function,           arguments,
                            position};
                }
            }
        }
    }
    return std::nullopt;
}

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
    return (call.typmod().is_point && call.typmod().srid != 0) ||
           (table->baserestrictinfo == NIL && bms_membership(root->all_baserels) == BMS_SINGLETON);
}

// Elsewhere a line or polygon is known only by its box, and all rows in that would be measured, and
// held in memory, before the first is returned.
bool knows_distance_to_operand(const Candidate& call, const Spelling& spelling) {
    return is_not_of_shape(call) ||
           (spelling.predicate == kNear && type_has_name(exprType(call.operand()), "geometry"));
}

}  // namespace

Expr* call_implied_by(Expr* condition, const SpellingContext& context) {
    const std::optional<Bound> bound = bound_in(condition);
    const std::optional<Candidate> call =
        candidate_in(bound ? bound->distance : reinterpret_cast<Node*>(condition), context.indexes);
    // Any other condition on the column itself is an operator's or a served function's.
    const Spelling* spelling =
        call && (bound || call->wrapper != nullptr) ? spelling_of(*call) : nullptr;
    if (spelling == nullptr ||
        !is_pseudo_constant_for_index(context.root, call->operand(), call->index) ||
        (bound && !is_pseudo_constant_for_index(context.root, bound->radius, call->index)))
        return nullptr;

    Node* radius = bound ? bound->radius : nullptr;
    if (bound && exprType(radius) == FLOAT4OID)
        radius = fold_constants(context.root, call_of("float8", PG_CATALOG_NAMESPACE, {radius}));
    if (Node* within =
            bound ? call_of_within(*call, *spelling, radius, bound->admits_equal) : nullptr)
        return reinterpret_cast<Expr*>(within);
    Node* region = region_for(*call, *spelling, radius, context);
    if (region == nullptr) return nullptr;
    return reinterpret_cast<Expr*>(call_of("range3d_near_region", schema_of_type(exprType(region)),
                                           {reinterpret_cast<Node*>(call->column), region}));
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
