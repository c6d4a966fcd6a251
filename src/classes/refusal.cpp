#include "classes/refusal.h"

extern "C" {
#include "catalog/pg_type.h"
#include "utils/builtins.h"
}

namespace range3d {
namespace {

constexpr const char* kSupportedColumns =
    "A range3d index has two or three axes. A number, date or timestamp takes one, a point or "
    "geometry two, and a point3d, geography or cube all three.";

const char* working_form(Oid type, const char* column) {
    const ColumnClass* kind = ColumnClass::find(type);
    if (kind != nullptr && kind->traits.setup != nullptr)
        return psprintf("Run %s first.", kind->traits.setup);
    if (type == FLOAT8ARRAYOID) return psprintf("Try USING range3d ((%s::point3d)).", column);
    return "Index a cast or an expression, as in USING range3d ((a::float8), b, c) or "
           "USING range3d (point3d(x, y, z)).";
}

[[noreturn]] void refuse_columns(const char* message, const char* hint) {
    ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED), errmsg("%s", message),
            errdetail("%s", kSupportedColumns), errhint("%s", hint));
}

}  // namespace

void refuse_type(Oid type, const char* name) {
    refuse_columns(psprintf("range3d cannot index a column of type %s", format_type_be(type)),
                   working_form(type, name != nullptr ? quote_identifier(name) : "(expression)"));
}

void refuse_axes(int columns, const Column& widest) {
    if (widest.axes == kAxes) {
        const char* type = format_type_be(widest.type);
        refuse_columns(psprintf("a %s column must be alone in a range3d index", type),
                       "Use USING range3d (p), and another index for the other columns.");
    }
    if (widest.axes == 2) {
        refuse_columns(psprintf("a %s column leaves room for one plain column in a range3d index",
                                format_type_be(widest.type)),
                       "Use USING range3d (p, t), and another index for the other columns.");
    }
    if (columns == 1) {
        refuse_columns("range3d cannot index a single plain column",
                       "Use USING range3d (a, b) or (a, b, c), or a B-tree for one column.");
    }
    refuse_columns(psprintf("range3d cannot index %d columns", columns),
                   "Use USING range3d (a, b, c) with the three most selective ones.");
}

}  // namespace range3d
