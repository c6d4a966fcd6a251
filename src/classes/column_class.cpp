#include "classes/column_class.h"

#include <cfloat>

#include "core/shapes/globe_cap.h"
#include "core/shapes/near_target.h"

extern "C" {
#include "access/htup_details.h"
#include "catalog/pg_type.h"
#include "utils/syscache.h"
}

namespace range3d {
namespace {

// An operator rounds in its own way, and may lose a tiny distance when it squares it.
constexpr double kShareAfterRounding = 1 - 1e-12;
constexpr double kLostDistance = 1e-150;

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

Origin ColumnClass::origin_of_call(const Column& column, const RegionValue& call,
                                   OperandCache& cache) const {
    return origin_of(column,
                     {kDistanceStrategy, call.operand_type(), call.operand(), nullptr, &cache});
}

void ColumnClass::match_call(const Column& column, const RegionValue& call, OperandCache& cache,
                             ByForm<Region>& regions) const {
    const Origin origin = origin_of_call(column, call, cache);
    const double length = length_within(origin, call.radius());
    for (size_t form = 0; form < kForms; form++) {
        const Target& target = origin.targets.items[form];
        Region& region = regions.items[form];
        if (target.is_null) continue;
        region = target.axes != 0 && length < kMaxLength ? region_of(NearTarget(target, length))
                                                         : Region::unknown();
        region.sure = Box::nothing();
    }
}

double ColumnClass::distance_of(const Origin& origin, double length) const {
    if (traits.has_exact_distances) return length;
    if (length == 0) return origin.least;
    if (origin.has_chords) length = 2 * std::asin(std::min(1.0, length / 2));
    return std::max(0.0,
                    std::min(length, DBL_MAX) * origin.scale * kShareAfterRounding - kLostDistance);
}

double length_within(const Origin& origin, double distance) {
    const double length =
        (std::max(distance, 0.0) + kLostDistance) / kShareAfterRounding / origin.scale;
    return origin.has_chords ? chord_of(length) : length;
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
