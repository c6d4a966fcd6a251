#include "classes/columns.h"

#include "types/geometry.h"

extern "C" {
#include "access/htup_details.h"
#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"
}

namespace range3d {
namespace {

constexpr const char* kSupportedColumns =
    "A range3d index takes one point3d column, or two or three columns of type smallint, integer, "
    "bigint, real, double precision, date, timestamp or timestamptz.";

// PostGIS and cube are known by name alone, as neither is needed to build or run.
bool has_name(Oid type, const char* name) {
    HeapTuple tuple = SearchSysCache1(TYPEOID, ObjectIdGetDatum(type));
    if (!HeapTupleIsValid(tuple)) return false;
    const auto* form = reinterpret_cast<Form_pg_type>(GETSTRUCT(tuple));
    const bool matches = strcmp(NameStr(form->typname), name) == 0;
    ReleaseSysCache(tuple);
    return matches;
}

const char* working_form(Oid type, const char* column) {
    if (type == NUMERICOID) {
        return psprintf(
            "Index a cast, as in USING range3d ((%s::float8), ...), and use the same cast in "
            "queries.",
            column);
    }
    if (has_name(type, "geometry")) {
        return psprintf("Try USING range3d (point3d(ST_X(%s), ST_Y(%s), ST_Z(%s))).", column,
                        column, column);
    }
    if (has_name(type, "cube")) {
        return psprintf("Try USING range3d (point3d(%s -> 1, %s -> 2, %s -> 3)).", column, column,
                        column);
    }
    if (type == FLOAT8ARRAYOID) return psprintf("Try USING range3d ((%s::point3d)).", column);
    return "Index a cast or an expression, as in USING range3d ((a::float8), b, c) or "
           "USING range3d (point3d(x, y, z)).";
}

[[noreturn]] void refuse_columns(const char* message, const char* hint) {
    ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED), errmsg("%s", message),
            errdetail("%s", kSupportedColumns), errhint("%s", hint));
}

}  // namespace

TypeGroup group_of(Oid type) {
    switch (type) {
        case INT2OID:
        case INT4OID:
        case INT8OID:
            return TypeGroup::kInteger;
        case FLOAT4OID:
        case FLOAT8OID:
            return TypeGroup::kFloat;
        case DATEOID:
        case TIMESTAMPOID:
        case TIMESTAMPTZOID:
            return TypeGroup::kDateTime;
        default:
            return TypeGroup::kNone;
    }
}

bool is_point3d_type(Oid type) {
    return has_name(type, "point3d") && get_typlen(type) == sizeof(Point3d);
}

bool is_bbox3d_type(Oid type) {
    return has_name(type, "bbox3d") && get_typlen(type) == sizeof(Bbox3d);
}

void check_columns(const FormData_pg_index& index, const Oid* types, TupleDesc attributes) {
    const int count = index.indnkeyatts;
    for (int column = 0; column < count; column++) {
        if (is_axis_type(types[column])) continue;
        if (is_point3d_type(types[column])) {
            if (count == 1) return;
            refuse_columns("a point3d column must be alone in a range3d index",
                           "Use USING range3d (p), and another index for the other columns.");
        }
        const FormData_pg_attribute* attribute = TupleDescAttr(attributes, column);
        const Oid type = getBaseType(attribute->atttypid);
        const bool is_expression = index.indkey.values[column] == InvalidAttrNumber;
        const char* name =
            is_expression ? "(expression)" : quote_identifier(NameStr(attribute->attname));
        refuse_columns(psprintf("range3d cannot index a column of type %s", format_type_be(type)),
                       working_form(type, name));
    }
    if (count == 1) {
        refuse_columns("range3d cannot index a single plain column",
                       "Use USING range3d (a, b) or (a, b, c), or a B-tree for one column.");
    }
    if (count > kAxes) {
        refuse_columns(psprintf("range3d cannot index %d columns", count),
                       "Use USING range3d (a, b, c) with the three most selective ones.");
    }
}

Key key_of(Oid type, Datum value) {
    switch (type) {
        case FLOAT8OID:
            return float_key(DatumGetFloat8(value));
        case FLOAT4OID:
            return float_key(DatumGetFloat4(value));
        case INT2OID:
            return integer_key(DatumGetInt16(value));
        case INT4OID:
        case DATEOID:
            return integer_key(DatumGetInt32(value));
        default:
            return integer_key(DatumGetInt64(value));
    }
}

Datum datum_of(Oid type, Key key) {
    switch (type) {
        case FLOAT8OID:
            return Float8GetDatum(float_of(key));
        case FLOAT4OID:
            return Float4GetDatum(static_cast<float>(float_of(key)));
        case INT2OID:
            return Int16GetDatum(static_cast<int16>(integer_of(key)));
        case INT4OID:
        case DATEOID:
            return Int32GetDatum(static_cast<int32>(integer_of(key)));
        default:
            return Int64GetDatum(integer_of(key));
    }
}

AxisKinds Columns::kinds() const {
    AxisKinds kinds;
    for (int axis = 0; axis < kAxes; axis++) {
        const bool is_float =
            is_point() || (axis < count_ && group_of(types_[axis]) == TypeGroup::kFloat);
        kinds[axis] = is_float ? AxisKind::kFloat : AxisKind::kInteger;
    }
    return kinds;
}

Entry Columns::entry_of(const Datum* values, const bool* is_null,
                        const ItemPointerData& tid) const {
    Entry entry = {{integer_key(0), integer_key(0), integer_key(0)}, row_of(tid)};
    for (int axis = 0; axis < (is_point() ? kAxes : count_); axis++) {
        if (is_null[is_point() ? 0 : axis]) {
            entry.key[axis] = kMaxKey;
            entry.tag |= Entry::make_tag(0, axis_bit(axis));
        } else if (is_point()) {
            entry.key[axis] = float_key(point3d_of(values[0]).coord[axis]);
        } else {
            entry.key[axis] = key_of(types_[axis], values[axis]);
        }
    }
    return entry;
}

}  // namespace range3d
