#include "classes/refusal.h"

extern "C" {
#include "catalog/pg_type.h"
#include "utils/builtins.h"
}

namespace range3d {
namespace {

constexpr const char* kSupportedColumns =
    "The first columns of a range3d index make two or three axes. A number, date or timestamp "
    "takes one, a point or geometry two, and a point3d, geography or cube all three. Filter "
    "columns may follow: numbers, dates, timestamps, and types that can be hashed.";

const char* working_form(Oid type, const char* column) {
    const ColumnClass* kind = ColumnClass::find(type);
    if (kind != nullptr && kind->traits.setup != nullptr)
        return psprintf("Run %s first.", kind->traits.setup);
    if (kind != nullptr) return "Use the type's default operator class.";
    if (type == FLOAT8ARRAYOID) return psprintf("Try USING range3d ((%s::point3d)).", column);
    return "Index a cast or an expression, as in USING range3d ((a::float8), b, c) or "
           "USING range3d (point3d(x, y, z)).";
}

[[noreturn]] void refuse_columns(const char* message, const char* hint,
                                 const char* detail = kSupportedColumns) {
    ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED), errmsg("%s", message),
            errdetail("%s", detail), errhint("%s", hint));
}

}  // namespace

void refuse_type(Oid type, const char* name) {
    refuse_columns(psprintf("range3d cannot index a column of type %s", format_type_be(type)),
                   working_form(type, name != nullptr ? quote_identifier(name) : "(expression)"));
}

void refuse_single_column() {
    refuse_columns("range3d cannot index a single plain column",
                   "Use USING range3d (a, b) or (a, b, c), or a B-tree for one column.");
}

void refuse_place(const Column& column, const char* name) {
    if (column.type == FLOAT8ARRAYOID) refuse_type(column.type, name);  // it is meant as a point
    const char* type = format_type_be(column.type);
    if (column.kind->traits.min_axes == 0) {
        refuse_columns(psprintf("a column of type %s cannot be an axis of a range3d index", type),
                       "Put it after the axes, as in USING range3d (x, y, kind).");
    }
    refuse_columns(
        psprintf("too few axes are left for a column of type %s in a range3d index", type),
        "Put it first, as in USING range3d (p, tenant), or give it an index of its own.");
}

void refuse_filters() {
    ereport(
        ERROR, errcode(ERRCODE_TOO_MANY_COLUMNS),
        errmsg("a range3d index can have at most %zu key columns after its axes", kMaxFilterKeys));
}

void refuse_included(Oid type, const char* name) {
    refuse_columns(
        psprintf("range3d cannot include column \"%s\" of type %s", name, format_type_be(type)),
        "Leave it out, or make it a key column if queries filter on it.",
        "Only types of fixed width can be included.");
}

void refuse_width() {
    ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
            errmsg("the columns after the axes of a range3d index can take at most %zu bytes",
                   kMaxExtras * sizeof(Key)),
            errdetail("Each counts as a multiple of %zu bytes.", sizeof(Key)));
}

void refuse_guarantee() {
    refuse_columns("a range3d index with a guarantee cannot have filter or included columns",
                   "Index only the axes, or leave the guarantee out.",
                   "The bound counts the rows of the box, and a filter may pass none of them.");
}

}  // namespace range3d
