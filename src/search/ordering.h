// An ordering measures entries for one ORDER BY key of a scan.
#pragma once

#include "search/conditions.h"

namespace range3d {

class Ordering {
public:
    Ordering(const Columns& columns, ScanKeyData& key, OperandCache& cache)
        : column_(columns[key.sk_attno - 1]) {
        const bool is_null = (key.sk_flags & SK_ISNULL) != 0;
        if (!is_null && key.sk_strategy == kRegionDistanceStrategy) {
            origin_ =
                column_.kind->origin_of_call(column_, RegionValue::of(key.sk_argument), cache);
        } else if (!is_null) {
            origin_ =
                column_.kind->origin_of(column_, operand_of(column_, key, key.sk_argument, &cache));
        }
        for (Target& target : origin_.targets.items) {
            target = place(column_, target);
            target.is_null = target.is_null || is_null;
        }
        origin_.targets[Form::kNull].is_null = true;
    }

    // If not, distance() is a lower bound.
    bool is_exact() const { return column_.kind->traits.has_exact_distances; }

    // Only a column with forms has several parts, so it is the one that is measured.
    const Target& target_of(const Part& part) const { return origin_.targets[part.form]; }

    // Zero unless it measures from an outline that has bounds.
    double outline_size() const {
        const Target& target = origin_.targets[Form::kPoint];
        if (target.outline == nullptr) return 0;
        const Interval* sides = &target.sides[column_.first_key];
        const double size = std::max(sides[kX].hi - sides[kX].lo, sides[kY].hi - sides[kY].lo);
        return std::isfinite(size) ? size : 0;
    }

    Key length_to(const Entry& entry) const {
        const Form form = column_.kind->traits.has_forms ? form_of(column_, entry) : Form::kPoint;
        return origin_.targets[form].distance_to(entry);
    }

    NullableDatum distance(const Entry& entry) const {
        const Key length = length_to(entry);
        if (length == kNullDistance) return {0, true};
        return {Float8GetDatum(column_.kind->distance_of(origin_, float_of(length))), false};
    }

private:
    Column column_;
    Origin origin_;
};

}  // namespace range3d
