#include "search/part.h"

extern "C" {
#include "miscadmin.h"
}

namespace range3d {

void Alternatives::add(const Region& region) {
    if (region.possible.empty()) return;
    possible_.add(region.possible);
    if (!region.sure.empty()) sure_.add(region.sure);
    is_exact_ = is_exact_ && region.sure == region.possible;
}

void Part::require(const Region& region) {
    hull_.box.intersect(region.possible);
    sure_.intersect(region.sure);
}

void Part::require_any(Alternatives list) {
    list.possible_.simplify_and_arrange();
    Box hull = Box::nothing();
    for (size_t i = 0; i < list.possible_.size(); i++) hull.extend(list.possible_[i]);
    hull_.box.intersect(hull);
    if (!list.is_exact_) list.sure_.arrange();
    if (list.possible_.size() > 1 || !list.is_exact_) lists_.push_back(list);
}

void Part::prepare(std::span<const Filter> filters) {
    hull_.filters = filters;
    is_exact_ = sure_.contains(hull_.box);
    std::sort(lists_.begin(), lists_.end(), [](const Alternatives& a, const Alternatives& b) {
        return a.possible_.size() > b.possible_.size();
    });
    for (Alternatives& list : lists_) {
        list.is_probed_ = probe_count_ == 1 || probe_count_ * list.possible_.size() <= kMaxProbes;
        if (list.is_probed_) probe_count_ *= list.possible_.size();
        is_exact_ = is_exact_ && list.is_exact_;
    }
}

// A probe's number has a digit for each probed list, which picks one of its alternatives.
Query Part::probe(size_t number) const {
    Query query = hull_;
    for (const Alternatives& list : lists_) {
        if (!list.is_probed_) continue;
        query.box.intersect(list.possible_[number % list.possible_.size()]);
        number /= list.possible_.size();
    }
    return query;
}

void Part::filter_hull(Vec<Entry>& entries) const {
    for (const Alternatives& list : lists_) {
        entries.remove_if([&](const Entry& entry) {
            CHECK_FOR_INTERRUPTS();
            return list.possible_.find(Box::around(entry)) == list.possible_.size();
        });
    }
    mark_unsure(entries);
}

// Boxes may overlap, so an entry belongs to the probe of the first that holds it.
void Part::filter_probe(size_t number, Vec<Entry>& entries) const {
    for (const Alternatives& list : lists_) {
        const size_t count = list.possible_.size();
        entries.remove_if([&](const Entry& entry) {
            CHECK_FOR_INTERRUPTS();
            const size_t first = list.possible_.find(Box::around(entry));
            return list.is_probed_ ? first != number % count : first == count;
        });
        if (list.is_probed_) number /= count;
    }
    mark_unsure(entries);
}

void Part::mark_unsure(Vec<Entry>& entries) const {
    if (is_exact_) return;
    const auto is_sure = [&](const Box& point) {
        return sure_.contains(point) &&
               std::all_of(lists_.begin(), lists_.end(), [&](const Alternatives& list) {
                   return list.is_exact_ || list.sure_.find(point) != list.sure_.size();
               });
    };
    for (Entry& entry : entries) {
        if (sure_.empty() || !is_sure(Box::around(entry))) entry.tag |= Entry::kUnsure;
    }
}

}  // namespace range3d
