#include "core/shapes/intersection.h"

namespace range3d {

void Intersection::add(Union& list, Region& region) {
    list.prepare();
    region.box.intersect(list.hull());
    if (region.box.empty() || (list.boxes().size() == 1 && list.is_exact())) return;
    region.shape = this;
    members_.push_back({&list, false});
    std::ranges::sort(members_.span(), std::ranges::greater(),
                      [](const Member& member) { return member.list->boxes().size(); });
    piece_count_ = 1;
    for (Member& member : members_) {
        const size_t pieces = piece_count_ * member.list->boxes().size();
        member.is_split = piece_count_ == 1 || pieces <= kMaxPieces;
        if (member.is_split) piece_count_ = pieces;
    }
}

void Intersection::add(const Shape& shape, Region& region) {
    shapes_.push_back(shape);
    outline_axes_ |= shape.outline_axes();
    region.shape = region.shape == nullptr ? &shape : this;
}

Overlap Intersection::ask_shapes(const Box& box) const {
    Overlap overlap = Overlap::kInside;
    for (const Shape& shape : shapes_) {
        if (overlap != Overlap::kOutside) overlap = std::min(overlap, shape.classify(box));
    }
    return overlap;
}

Overlap Intersection::classify(const Box& box) const {
    Overlap overlap = Overlap::kInside;
    for (const Member& member : members_) overlap = std::min(overlap, member.list->classify(box));
    return overlap == Overlap::kOutside ? overlap : std::min(overlap, ask_shapes(box));
}

Query Intersection::Piece::part_of(Query query) const {
    size_t number = number_;
    for (const auto [list, is_split] : whole_->members_) {
        query.shape = this;
        if (!is_split) continue;
        query.box.intersect(list->boxes()[number % list->boxes().size()]);
        number /= list->boxes().size();
    }
    return query;
}

// A long list is likely one of values, whose entries are seldom alone in a coarse cell.
bool Intersection::Piece::needs_keys() const {
    constexpr size_t kFewPieces = 16;
    return whole_->piece_count_ > kFewPieces ||
           !std::ranges::all_of(whole_->members_, &Member::is_split);
}

bool Intersection::Piece::may_share(const Box& box) const {
    size_t number = number_;
    for (const auto [list, is_split] : whole_->members_) {
        if (!is_split) continue;
        const BoxList& boxes = list->boxes();
        for (size_t i = 0; i < boxes.size(); i++) {
            if (i != number % boxes.size() && boxes[i].overlaps(box)) return true;
        }
        number /= boxes.size();
    }
    return false;
}

// Boxes may overlap, so an entry belongs to the piece of the first that holds it.
Overlap Intersection::Piece::classify(const Box& box) const {
    Overlap overlap = whole_->ask_shapes(box);
    const bool is_entry = std::ranges::equal(box.lo, box.hi);
    if (!is_entry && (needs_keys() || may_share(box))) return std::min(overlap, Overlap::kAcross);
    size_t number = number_;
    for (const auto [list, is_split] : whole_->members_) {
        const size_t count = is_split ? list->boxes().size() : 1;
        if (is_entry && is_split && list->boxes().find(box) != number % count)
            return Overlap::kOutside;
        if (!is_split || !list->is_exact()) overlap = std::min(overlap, list->classify(box));
        number /= count;
    }
    return overlap;
}

}  // namespace range3d
