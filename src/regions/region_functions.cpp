// The SQL functions of region values. Each extension has a type of its own for them, so that either
// can be updated first.
#include "regions/region_value.h"
#include "server/compat.h"
#include "types/postgis_value.h"

extern "C" {
#include "catalog/pg_type.h"
#include "common/hashfn.h"
#include "lib/stringinfo.h"
#include "nodes/supportnodes.h"
#include "utils/builtins.h"
}

namespace range3d {
namespace {

const char* describe(const RegionValue& region, RegionValue::Argument argument) {
    if (region.is_missing(argument)) return "?";
    const Oid type = region.type_of(argument);
    const Datum value = region.value_of(argument);
    if (type == BOOLOID) return DatumGetBool(value) ? "true" : "false";
    if (OidIsValid(find_function("geometrytype", schema_of_type(type), {&type, 1})))
        return PostgisValue(value, type).describe();
    Oid output = InvalidOid;
    bool is_varlena = false;
    getTypeOutputInfo(type, &output, &is_varlena);
    return OidOutputFunctionCall(output, value);
}

// Lasts from call to call, as PostGIS caches what it has prepared in the FmgrInfo.
struct Callee {
    FmgrInfo function;
    FmgrInfo wrapper;
    uint32 prepared_operand;  // a hash of its start
};

Callee& callee_of(const RegionValue& region, FmgrInfo& caller) {
    auto* callee = static_cast<Callee*>(caller.fn_extra);
    if (callee != nullptr && callee->function.fn_oid == region.function()) return *callee;
    region.check_rights();
    callee = static_cast<Callee*>(MemoryContextAllocZero(caller.fn_mcxt, sizeof(Callee)));
    fmgr_info_cxt(region.function(), &callee->function, caller.fn_mcxt);
    if (OidIsValid(region.wrapper()))
        fmgr_info_cxt(region.wrapper(), &callee->wrapper, caller.fn_mcxt);
    caller.fn_extra = callee;
    return *callee;
}

// PostGIS prepares a shape for the second point in its box, and may then judge one on an edge
// otherwise. A sequential scan has nearly all its rows judged so, while here the very first is on
// an edge. So each call is made twice until one has passed.
NullableDatum call_as_if_prepared(const RegionValue& region, Callee& callee, Datum point) {
    constexpr Size kTellingBytes = 96;
    constexpr Size kMaxPointBytes = 48;
    const auto* bytes = reinterpret_cast<const unsigned char*>(DatumGetPointer(region.operand()));
    const Size size = VARSIZE_ANY(bytes);
    const uint32 hash = hash_bytes(bytes, static_cast<int>(Min(size, kTellingBytes)));
    if (hash != callee.prepared_operand && (size > kMaxPointBytes || VARATT_IS_EXTERNAL(bytes)) &&
        DatumGetBool(region.call(&callee.function, point).value))
        callee.prepared_operand = hash;
    return region.call(&callee.function, point);
}

}  // namespace

RANGE3D_FUNCTION(range3d_region_in) {
    ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
            errmsg("cannot accept a value of a range3d region type"),
            errhint("Write the function call that it shows. The planner makes the region."));
}

// For EXPLAIN.
RANGE3D_FUNCTION(range3d_region_out) {
    const RegionValue& region = RegionValue::of(PG_GETARG_DATUM(0));
    StringInfoData text;
    initStringInfo(&text);
    const char* sides[2];
    sides[region.column_position()] =
        OidIsValid(region.wrapper()) ? psprintf("%s(*)", get_func_name(region.wrapper())) : "*";
    sides[1 - region.column_position()] = describe(region, RegionValue::kOperand);
    appendStringInfo(&text, "%s(%s, %s", get_func_name(region.function()), sides[0], sides[1]);
    if (region.has(RegionValue::kRadius) && !region.is_bound())
        appendStringInfo(&text, ", %s", describe(region, RegionValue::kRadius));
    if (region.has(RegionValue::kOption))
        appendStringInfo(&text, ", %s", describe(region, RegionValue::kOption));
    appendStringInfoChar(&text, ')');
    if (region.is_bound())
        appendStringInfo(&text, " <= %s", describe(region, RegionValue::kRadius));
    PG_RETURN_CSTRING(text.data);
}

RANGE3D_FUNCTION(range3d_region) {
    return RegionValue::of(PG_GETARG_DATUM(0))
        .filled_with({fcinfo->args + 1, fcinfo->args + PG_NARGS()});
}

RANGE3D_FUNCTION(range3d_in_region) {
    const RegionValue& region = RegionValue::of(PG_GETARG_DATUM(1));
    Callee& callee = callee_of(region, *fcinfo->flinfo);
    const NullableDatum result = region.predicate() == Predicate::kIn
                                     ? call_as_if_prepared(region, callee, PG_GETARG_DATUM(0))
                                     : region.call(&callee.function, PG_GETARG_DATUM(0));
    fcinfo->isnull = result.isnull;
    return result.value;
}

RANGE3D_FUNCTION(range3d_region_distance) {
    const RegionValue& region = RegionValue::of(PG_GETARG_DATUM(1));
    Callee& callee = callee_of(region, *fcinfo->flinfo);
    const Datum column = OidIsValid(region.wrapper())
                             ? FunctionCall1(&callee.wrapper, PG_GETARG_DATUM(0))
                             : PG_GETARG_DATUM(0);
    const NullableDatum result = region.call(&callee.function, column);
    fcinfo->isnull = result.isnull;
    return result.value;
}

RANGE3D_FUNCTION(range3d_near_region) {
    PG_RETURN_BOOL(true);
}

// A call of that function reaches an index as its operator, and stays in the plan's filter.
RANGE3D_FUNCTION(range3d_near_region_support) {
    constexpr Selectivity kShareIfUnknown = 0.0001;  // as PostGIS has it for a radius
    auto* request = reinterpret_cast<Node*>(PG_GETARG_POINTER(0));
    if (IsA(request, SupportRequestSelectivity)) {
        castNode(SupportRequestSelectivity, request)->selectivity = kShareIfUnknown;
        PG_RETURN_POINTER(request);
    }
    if (!IsA(request, SupportRequestIndexCondition)) PG_RETURN_DATUM(0);
    const auto* match = castNode(SupportRequestIndexCondition, request);
    if (!IsA(match->node, FuncExpr) || match->indexarg != 0) PG_RETURN_DATUM(0);
    const List* arguments = castNode(FuncExpr, match->node)->args;
    Expr* condition = comparison_of(match->root, match->opfamily, kNearRegionStrategy,
                                    static_cast<Expr*>(linitial(arguments)),
                                    static_cast<Node*>(lsecond(arguments)));
    PG_RETURN_POINTER(condition != nullptr ? lappend(NIL, condition) : nullptr);
}

}  // namespace range3d
