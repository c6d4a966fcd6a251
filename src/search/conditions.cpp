#include "search/conditions.h"

#include "am/routines.h"
#include "classes/plain.h"

extern "C" {
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/lsyscache.h"
}

namespace range3d {
namespace {

Query query_between(const Point3d& lo, const Point3d& hi) {
    Query query;
    for (int axis = 0; axis < kAxes; axis++) {
        query.require_range(axis, first_equal_key(lo.coord[axis]), last_equal_key(hi.coord[axis]));
    }
    return query;
}

template <typename Predicate>
void keep_if(Vec<Entry>& entries, Predicate keep) {
    entries.remove_if([&](const Entry& entry) {
        CHECK_FOR_INTERRUPTS();
        return !keep(entry);
    });
}

}  // namespace

Query query_of(const Bbox3d& box) {
    return query_between(box.lo, box.hi);
}

Conditions::Conditions(Relation index, std::span<ScanKeyData> keys) : columns_(index) {
    for (ScanKeyData& key : keys) add_key(key);
    choose_probes();
}

void Conditions::add_key(ScanKeyData& key) {
    const int axis = key.sk_attno - 1;
    if ((key.sk_flags & SK_SEARCHNULL) != 0) {
        hull_.require_null(axis);
    } else if ((key.sk_flags & SK_SEARCHNOTNULL) != 0) {
        hull_.require_range(axis, 0, kMaxKey);
    } else if ((key.sk_flags & SK_ISNULL) != 0) {
        hull_.box = Box::nothing();
    } else if ((key.sk_flags & SK_SEARCHARRAY) != 0) {
        add_array_key(key);
    } else {
        bool is_exact = true;
        hull_.intersect(query_for(key, key.sk_argument, is_exact));
        if (is_exact) return;
        rechecks_.push_back({&key, {}});
        rechecks_.back().values.add(Box::everything(), key.sk_argument);
    }
}

void Conditions::add_array_key(ScanKeyData& key) {
    ArrayType* array = DatumGetArrayTypeP(key.sk_argument);
    int16 length = 0;
    bool by_value = false;
    char alignment = 0;
    get_typlenbyvalalign(ARR_ELEMTYPE(array), &length, &by_value, &alignment);
    Datum* values = nullptr;
    bool* is_null = nullptr;
    int count = 0;
    deconstruct_array(array, ARR_ELEMTYPE(array), length, by_value, alignment, &values, &is_null,
                      &count);

    BoxList boxes;
    BoxList labelled;
    Query hull = {Box::nothing(), 0, 0};
    bool is_exact = true;
    for (int i = 0; i < count; i++) {
        CHECK_FOR_INTERRUPTS();
        if (is_null[i]) continue;
        const Query query = query_for(key, values[i], is_exact);
        if (query.empty()) continue;
        boxes.add(query.box);
        labelled.add(query.box, values[i]);
        hull.box.extend(query.box);
        hull.must_have_value = query.must_have_value;
    }
    hull_.intersect(hull);
    boxes.simplify_and_arrange();
    if (boxes.size() > 1) lists_.push_back({boxes, false});
    if (is_exact) return;
    labelled.arrange();
    rechecks_.push_back({&key, labelled});
}

// Only ever clears `is_exact`.
Query Conditions::query_for(const ScanKeyData& key, Datum value, bool& is_exact) const {
    if (columns_.is_point()) {
        if (key.sk_strategy == kInBoxStrategy) return query_of(bbox3d_of(value));
        if (key.sk_strategy != kSamePointStrategy) {
            elog(ERROR, "unrecognized range3d strategy number: %d", key.sk_strategy);
        }
        return query_between(point3d_of(value), point3d_of(value));
    }
    const int axis = key.sk_attno - 1;
    const Oid type = columns_.type(axis);
    const ComparisonRange range = comparison_range(
        type, key.sk_strategy, OidIsValid(key.sk_subtype) ? key.sk_subtype : type, value);
    is_exact = is_exact && range.is_exact;
    Query query;
    query.require_range(axis, range.lo, range.hi);
    return query;
}

void Conditions::choose_probes() {
    if (hull_.empty()) {
        probe_count_ = 0;
        return;
    }
    std::sort(lists_.begin(), lists_.end(), [](const Alternatives& a, const Alternatives& b) {
        return a.boxes.size() > b.boxes.size();
    });
    for (Alternatives& list : lists_) {
        list.is_probed = probe_count_ == 1 || probe_count_ * list.boxes.size() <= kMaxProbes;
        if (list.is_probed) probe_count_ *= list.boxes.size();
    }
}

// A probe's number has a digit for each probed list, which picks one of its alternatives.
Query Conditions::probe(size_t number) const {
    Query query = hull_;
    for (const Alternatives& list : lists_) {
        if (!list.is_probed) continue;
        query.box.intersect(list.boxes[number % list.boxes.size()]);
        number /= list.boxes.size();
    }
    return query;
}

bool Conditions::passes_rechecks(const Entry& entry) const {
    return std::all_of(rechecks_.begin(), rechecks_.end(), [&](const Recheck& recheck) {
        const int axis = recheck.key->sk_attno - 1;
        const Datum stored = datum_of(columns_.type(axis), entry.key[axis]);
        const auto accepts = [&](const BoxList::Item& value) {
            return DatumGetBool(FunctionCall2Coll(&recheck.key->sk_func, recheck.key->sk_collation,
                                                  stored, value.label));
        };
        return recheck.values.find(Box::around(entry), accepts) != recheck.values.size();
    });
}

void Conditions::filter_hull(Vec<Entry>& entries) const {
    if (!has_filter()) return;
    keep_if(entries, [&](const Entry& entry) {
        for (const Alternatives& list : lists_) {
            if (list.boxes.find(Box::around(entry)) == list.boxes.size()) return false;
        }
        return passes_rechecks(entry);
    });
}

// Boxes may overlap, so an entry belongs to the probe of the first that holds it.
void Conditions::filter_probe(size_t number, Vec<Entry>& entries) const {
    if (!has_filter()) return;
    keep_if(entries, [&](const Entry& entry) {
        size_t digits = number;
        for (const Alternatives& list : lists_) {
            const size_t count = list.boxes.size();
            const size_t match = list.boxes.find(Box::around(entry));
            if (list.is_probed ? match != digits % count : match == count) return false;
            if (list.is_probed) digits /= count;
        }
        return passes_rechecks(entry);
    });
}

}  // namespace range3d
