#include "search/conditions.h"

namespace range3d {
namespace {

// A column without forms is a point in every part.
Form form_in(const Part& part, const Column& column) {
    return column.kind->traits.has_forms ? part.form : Form::kPoint;
}

// For a key with one value.
ByForm<Region> match(const Column& column, ScanKeyData& key, OperandCache& cache) {
    ByForm<Region> regions;
    if (takes_region(key.sk_strategy)) {
        const RegionValue& call = RegionValue::of(key.sk_argument);
        // Even a distance that is NaN can be within such a bound.
        if (call.is_bound() && call.radius() == HUGE_VAL) {
            std::ranges::fill(regions.items, Region::unknown());
        } else {
            column.kind->match_call(column, call, cache, regions);
        }
    } else {
        column.kind->match(column, operand_of(column, key, key.sk_argument, &cache), regions);
    }
    // The plan makes the call for each row, so a recheck would be in vain.
    for (Region& region : regions.items) {
        if (key.sk_strategy == kNearRegionStrategy) region.sure = Box::everything();
    }
    return regions;
}

// Calls `visit` with the regions of each value that the key compares with.
template <typename Visit>
void for_each_match(const Column& column, ScanKeyData& key, Visit visit) {
    for_each_operand(key, [&](Datum value) {
        ByForm<Region> regions;
        column.kind->match(column, operand_of(column, key, value, nullptr), regions);
        visit(regions);
    });
}

// Ascending and disjoint.
std::span<const KeyRange> unite(Vec<KeyRange> ranges) {
    std::sort(ranges.begin(), ranges.end(), [](KeyRange a, KeyRange b) { return a.lo < b.lo; });
    size_t count = 0;
    for (const KeyRange range : ranges) {
        if (count > 0 && (range.lo == 0 || range.lo - 1 <= ranges[count - 1].hi)) {
            ranges[count - 1].hi = std::max(ranges[count - 1].hi, range.hi);
        } else {
            ranges[count++] = range;
        }
    }
    return ranges.span().first(count);
}

}  // namespace

Operand operand_of(const Column& column, ScanKeyData& key, Datum value, OperandCache* cache) {
    return {key.sk_strategy, OidIsValid(key.sk_subtype) ? key.sk_subtype : column.type, value,
            &key.sk_func, cache};
}

OperandCache* make_caches(size_t count) {
    auto* caches = static_cast<OperandCache*>(palloc(count * sizeof(OperandCache)));
    for (size_t i = 0; i < count; i++) new (&caches[i]) OperandCache;
    return caches;
}

Conditions::Conditions(const Columns& columns, std::span<ScanKeyData> keys, OperandCache* caches) {
    const Column* with_forms = columns.column_with_forms();
    for (; count_ < (with_forms != nullptr ? kForms : 1); count_++) {
        const auto form = static_cast<Form>(count_);
        parts_[count_] = {form, with_forms ? query_of(*with_forms, form) : Query(),
                          &lists_[count_]};
    }
    for (ScanKeyData& key : keys) {
        const Column& column = columns[key.sk_attno - 1];
        if (column.role == Role::kAxes) {
            add_key(column, key, caches[&key - keys.data()]);
        } else {
            add_filter(column, key);
        }
    }
    count_ = std::remove_if(parts_, parts_ + count_,
                            [](const Part& part) { return part.query.empty(); }) -
             parts_;
    for (Part& part : unfinished_parts()) part.query.filters = filters_.span();
}

void Conditions::add_key(const Column& column, ScanKeyData& key, OperandCache& cache) {
    if ((key.sk_flags & SK_SEARCHNULL) != 0) {
        for (Part& part : unfinished_parts()) part.query.intersect(query_of(column, Form::kNull));
        return;
    }
    // Every other condition is strict.
    for (Part& part : unfinished_parts()) {
        const Form form = form_in(part, column);
        part.query.intersect(query_of(column, form == Form::kNull ? Form::kPoint : form));
    }
    if ((key.sk_flags & SK_SEARCHNOTNULL) != 0) return;

    if ((key.sk_flags & SK_ISNULL) != 0) {
        count_ = 0;
    } else if ((key.sk_flags & SK_SEARCHARRAY) != 0) {
        add_array_key(column, key);
    } else {
        const ByForm<Region> regions = match(column, key, cache);
        are_rough_ |= regions[Form::kPoint].is_rough;
        for (Part& part : unfinished_parts()) {
            const Region& own = regions[form_in(part, column)];
            const Region region = place(column, own);
            part.query.intersect_boxes(region);
            if (region.shape == nullptr) continue;
            part.lists->add(*region.shape, part.query);
            if (own.shape->parts().empty()) continue;
            auto* list = make<Union>();
            for (const Box& box : own.shape->parts())
                list->add(place(column, Region::exactly(box)));
            part.lists->add(*list, part.query);
        }
    }
}

void Conditions::add_array_key(const Column& column, ScanKeyData& key) {
    Union* lists[kForms];
    for (Union*& list : lists) list = make<Union>();
    for_each_match(column, key, [&](const ByForm<Region>& regions) {
        are_rough_ |= regions[Form::kPoint].is_rough;
        for (size_t i = 0; i < count_; i++)
            lists[i]->add(place(column, regions[form_in(parts_[i], column)]));
    });
    for (size_t i = 0; i < count_; i++) parts_[i].lists->add(*lists[i], parts_[i].query);
}

void Conditions::add_filter(const Column& column, ScanKeyData& key) {
    Vec<KeyRange> possible;
    Vec<KeyRange> sure;
    const auto add = [&](Region region) {
        are_rough_ |= region.is_rough;
        region.sure.intersect(region.box);
        if (!region.box.empty()) possible.push_back({region.box.lo[0], region.box.hi[0]});
        if (!region.sure.empty()) sure.push_back({region.sure.lo[0], region.sure.hi[0]});
    };
    if ((key.sk_flags & SK_SEARCHNOTNULL) != 0) {
        add(Region::exactly(Box::everything()));
    } else if ((key.sk_flags & SK_ISNULL) == 0) {
        for_each_match(column, key,
                       [&](const ByForm<Region>& regions) { add(regions[Form::kPoint]); });
    }
    const bool wants_null = (key.sk_flags & SK_SEARCHNULL) != 0;
    if (possible.empty() && !wants_null) count_ = 0;
    if (!possible.empty() && column.kind->traits.has_unknown_keys)
        possible.push_back({kUnknownKey, kUnknownKey});
    filters_.push_back({column.first_key, wants_null, unite(possible), unite(sure)});
}

}  // namespace range3d
