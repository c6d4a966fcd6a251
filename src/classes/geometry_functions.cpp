#include "classes/geometry_functions.h"

#include "core/base/keys.h"

extern "C" {
#include "catalog/pg_namespace.h"
#include "catalog/pg_opfamily.h"
#include "utils/syscache.h"
}

namespace range3d {
namespace {

template <StrategyNumber kStraight, StrategyNumber kCommuted = kStraight>
Expr* by_boxes(const ServedCall& call) {
    return call.compare(call.is_commuted ? kCommuted : kStraight, call.operand);
}

constexpr auto kOverlaps = by_boxes<RTOverlapStrategyNumber>;
constexpr auto kEquals = by_boxes<RTSameStrategyNumber>;

// For a point in the operand, && does as well as @, which some versions of PostGIS hold true of
// every point if the operand is empty.
constexpr auto kContains = by_boxes<RTContainsStrategyNumber, RTOverlapStrategyNumber>;
constexpr auto kLiesIn = by_boxes<RTOverlapStrategyNumber, RTContainsStrategyNumber>;

// A difference just above the radius can round to it. A float4 box hides that, except for a side at
// 0, where float4s are closer together than the error.
Node* expanded(const ServedCall& call, Node* operand) {
    constexpr double kBeyondAnyBox = 1e300;
    if (call.radius == nullptr) return operand;
    const auto with = [](const char* function, Node* value, double constant) {
        return call_of(function, PG_CATALOG_NAMESPACE, {value, float_constant(constant)});
    };
    Node* radius =
        with("float8larger", with("float8smaller", call.radius, kBeyondAnyBox), -kBeyondAnyBox);
    return call_of("st_expand", call.schema,
                   {operand, fold_constants(call.root, with("float8mul", radius, 1 + 1e-14))});
}

Expr* near_in_plane(const ServedCall& call) {
    return call.compare(RTOverlapStrategyNumber, expanded(call, call.operand));
}

// The operand gives way to a box on just those axes that bound the function's answer.
Expr* near_in_space(const ServedCall& call) {
    if (call.axes < kAxes) return near_in_plane(call);
    const Oid schema = GetSysCacheOid1(OPFAMILYOID, Anum_pg_opfamily_opfnamespace, call.family);
    Node* box = fold_constants(call.root, call_of("range3d_diagonal", schema, {call.operand}));
    Expr* condition = call.compare(kFloatsNd + RTOverlapStrategyNumber, expanded(call, box));
    return condition != nullptr ? condition : near_in_plane(call);
}

using enum Predicate;

constexpr ServedFunction kFunctions[] = {
    {"st_intersects", kOverlaps, false, {kIn, kIn}},
    {"st_dwithin", near_in_plane, true, {kNear, kNear}},
    {"st_contains", kContains, false, {kNone, kIn}},
    {"st_within", kLiesIn, false, {kIn, kNone}},
    {"st_covers", kContains, false, {kNone, kIn}},
    {"st_coveredby", kLiesIn, false, {kIn, kNone}},
    {"st_containsproperly", kContains},
    {"st_touches", kOverlaps},
    {"st_overlaps", kOverlaps},
    {"st_crosses", kOverlaps},
    {"st_equals", kEquals},
    {"st_orderingequals", kEquals},
    {"st_dfullywithin", near_in_plane, true},  // PostGIS 3.5.2's own condition loses its rows
    {"st_3dintersects", near_in_space},
    {"st_3ddwithin", near_in_space, true, {kNearInSpace, kNearInSpace}},
    {"st_3ddfullywithin", near_in_space, true},
};

}  // namespace

std::span<const ServedFunction> geometry_functions() {
    return kFunctions;
}

}  // namespace range3d
