#include "classes/column_class.h"

#include <cfloat>

extern "C" {
#include "access/htup_details.h"
#include "catalog/pg_type.h"
#include "utils/syscache.h"
}

namespace range3d {
namespace {

constinit const ColumnClass* first_class = nullptr;

}  // namespace

ColumnClass::ColumnClass(Traits class_traits) : traits(class_traits), next_(first_class) {
    first_class = this;
}

const ColumnClass* ColumnClass::find(Oid type) {
    const ColumnClass* kind = first_class;
    while (kind != nullptr && !kind->serves(type)) kind = kind->next_;
    return kind;
}

Datum ColumnClass::to_value(const Column& column, Form form, const Key* keys, char* space) const {
    elog(ERROR, "range3d cannot return values of type %u", column.type);
}

Origin ColumnClass::origin_of(const Column& column, const Operand& operand) const {
    report_unknown_strategy(operand.strategy);
}

// The operator rounds in its own way, and may lose a tiny distance when it squares it.
double ColumnClass::distance_of(const Origin& origin, double length) const {
    if (traits.has_exact_distances) return length;
    return std::max(0.0, std::min(length, DBL_MAX) * origin.scale * (1 - 1e-12) - 1e-150);
}

bool type_has_name(Oid type, const char* name) {
    HeapTuple tuple = SearchSysCache1(TYPEOID, ObjectIdGetDatum(type));
    if (!HeapTupleIsValid(tuple)) return false;
    const auto* form = reinterpret_cast<Form_pg_type>(GETSTRUCT(tuple));
    const bool matches = form->typtype == TYPTYPE_BASE && strcmp(NameStr(form->typname), name) == 0;
    ReleaseSysCache(tuple);
    return matches;
}

void clip_to_floats(Box& box, int axis, double lo, double hi) {
    if (std::isunordered(lo, hi)) {
        box = Box::nothing();
    } else {
        box.clip(axis, first_equal_key(lo), last_equal_key(hi));
    }
}

void clip_inside_floats(Box& box, int axis, double lo, double hi) {
    clip_to_floats(box, axis, std::nextafter(lo, HUGE_VAL), std::nextafter(hi, -HUGE_VAL));
}

void report_unknown_strategy(StrategyNumber strategy) {
    elog(ERROR, "unrecognized range3d strategy number: %d", strategy);
}

}  // namespace range3d
