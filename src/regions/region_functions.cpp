// The SQL functions of region values. Each extension has a type of its own for them, so that either
// can be updated first.
#include "regions/region_value.h"
#include "server/compat.h"
#include "types/point3d.h"
#include "types/postgis_value.h"

extern "C" {
#include "common/hashfn.h"
#include "lib/stringinfo.h"
}

namespace range3d {
namespace {

const char* describe_operand(const RegionValue& region) {
    if (get_typlen(region.operand_type()) < 0)
        return PostgisValue(region.operand(), region.operand_type()).describe();
    Oid output = InvalidOid;
    bool is_varlena = false;
    getTypeOutputInfo(region.operand_type(), &output, &is_varlena);
    return OidOutputFunctionCall(output, region.operand());
}

const char* describe_argument(const RegionValue& region, int position) {
    if (position == region.column_position()) return "*";
    if (region.is_missing(position)) return "?";
    if (position < RegionValue::kRadiusPosition) return describe_operand(region);
    if (position == RegionValue::kRadiusPosition) return float8out_internal(region.radius());
    return region.option() ? "true" : "false";
}

// Lasts from call to call, as PostGIS caches what it has prepared in the FmgrInfo.
struct Callee {
    FmgrInfo function;
    uint32 prepared_operand;  // a hash of its start
};

Callee& callee_of(const RegionValue& region, FmgrInfo& caller) {
    auto* callee = static_cast<Callee*>(caller.fn_extra);
    if (callee != nullptr && callee->function.fn_oid == region.function()) return *callee;
    region.check_rights();
    callee = static_cast<Callee*>(MemoryContextAllocZero(caller.fn_mcxt, sizeof(Callee)));
    fmgr_info_cxt(region.function(), &callee->function, caller.fn_mcxt);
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
    appendStringInfoString(&text, get_func_name(region.function()));
    for (int i = 0; i < region.argument_count(); i++)
        appendStringInfo(&text, "%s%s", i == 0 ? "(" : ", ", describe_argument(region, i));
    appendStringInfoChar(&text, ')');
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

RANGE3D_FUNCTION(range3d_near_region) {
    PG_RETURN_BOOL(true);
}

}  // namespace range3d
