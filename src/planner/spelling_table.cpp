#include "planner/spelling_table.h"

#include "classes/globe.h"
#include "server/expressions.h"

extern "C" {
#include "catalog/dependency.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "optimizer/paths.h"
}

namespace range3d {
namespace {

// Around a line or polygon in degrees, no box is known to hold what the function measures to. One
// that is no constant is searched without the shape.
bool is_not_of_shape(const Candidate& call) {
    return !call.has_constant_shape();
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

using enum Predicate;

constexpr Spelling kSpellings[] = {
    {"point3d_distance", "", kNear, nullptr, "point3d_dwithin", true, true},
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

// Not a user's function of the same name.
bool comes_with_type(Oid function, const Candidate& call) {
    const Oid type = getBaseType(exprType(reinterpret_cast<Node*>(call.column)));
    return get_func_namespace(function) == schema_of_type(type) &&
           getExtensionOfObject(ProcedureRelationId, function) ==
               getExtensionOfObject(TypeRelationId, type);
}

// A cast to a type with a modifier, as to geography(Point), checks what another cast has made.
const FuncExpr* wrapper_in(Node* side) {
    if (!IsA(side, FuncExpr) || castNode(FuncExpr, side)->args == NIL) return nullptr;
    auto* inner = static_cast<Node*>(linitial(castNode(FuncExpr, side)->args));
    return exprIsLengthCoercion(side, nullptr) ? wrapper_in(inner) : castNode(FuncExpr, side);
}

}  // namespace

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

const Spelling* spelling_of(const Candidate& call) {
    const char* function = get_func_name(call.function);
    const char* wrapper = call.wrapper != nullptr ? get_func_name(call.wrapper->funcid) : "";
    for (const Spelling& spelling : kSpellings) {
        if (strcmp(spelling.function, function) == 0 && strcmp(spelling.wrapper, wrapper) == 0 &&
            comes_with_type(call.function, call) &&
            (call.wrapper == nullptr || comes_with_type(call.wrapper->funcid, call)) &&
            func_strict(call.function) &&
            exprType(call.arguments[0]) == exprType(call.arguments[1]) &&
            (spelling.admits == nullptr || spelling.admits(call)))
            return &spelling;
    }
    return nullptr;
}

}  // namespace range3d
