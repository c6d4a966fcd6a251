// A region is the set of keys that a search looks for. The trees ask it one question: how does this
// box lie to it? The box is that of a link, of a page or of one entry.
#pragma once

#include "core/base/entry.h"
#include "core/base/vec.h"

namespace range3d {

// What a region is beside its boxes. See core/shapes.
class Shape {
public:
    // Is asked only about boxes within its region's. May say kAcross of any, and then leaves its
    // entries to the executor's recheck.
    virtual Overlap classify(const Box& box) const = 0;

    // If so, it can tell little about a box that is larger than one entry.
    virtual bool needs_keys() const { return false; }

    // Whether another search of the same scan may report an entry in this box, which may reach
    // beyond the region's. An entry must then not be reported on a guess.
    virtual bool may_share(const Box& box) const { return false; }

    // The axes on which it has edges, if any. It may then fill little of its box, and take long to
    // classify one.
    virtual AxisSet outline_axes() const { return 0; }

    // Boxes that hold all of it, if those fill so little of its region's that each is better
    // searched by itself.
    virtual std::span<const Box> parts() const { return {}; }

    // Classifies exact entries. Moves those that are not outside to the front, marks those across
    // as unsure, and returns their number.
    virtual size_t sift(std::span<Entry> entries) const { return sift_by(*this, entries); }

protected:
    // With its own type, a shape gets a loop that is compiled for it.
    template <typename Self>
    [[gnu::flatten]] static size_t sift_by(const Self& shape, std::span<Entry> entries) {
        const bool is_slow = shape.outline_axes() != 0 || shape.needs_keys();
        size_t kept = 0;
        for (Entry entry : entries) {
            if (is_slow) host::check_interrupts();
            const Overlap overlap = shape.classify(Box::around(entry));
            entry.tag |= overlap == Overlap::kAcross ? Entry::kUnsure : 0;
            entries[kept] = entry;
            kept += overlap != Overlap::kOutside ? 1 : 0;
        }
        return kept;
    }
};

// As it is made, it is empty.
struct Region {
    Box box = Box::nothing();   // holds every match
    Box sure = Box::nothing();  // outside this, only the row can prove a match
    const Shape* shape = nullptr;
    bool is_rough = false;  // it may hold many times more than matches, as when it ignores an axis

    static Region exactly(const Box& box) { return {box, Box::everything()}; }
    static Region within(const Box& box) { return {box, Box::nothing(), nullptr, true}; }
    static Region unknown() { return within(Box::everything()); }

    void intersect_boxes(const Region& other) {
        box.intersect(other.box);
        sure.intersect(other.sure);
    }

    // What the shape says of the part of `other` that lies in the region's box.
    Overlap ask_shape(Box other) const {
        if (shape == nullptr) return Overlap::kInside;
        other.intersect(box);
        return other.empty() ? Overlap::kOutside : shape->classify(other);
    }

    bool is_sure_of(const Box& other) const { return box.contains(other) && sure.contains(other); }

    // It may then take long to ask, so no page may be locked meanwhile.
    bool has_outline() const { return shape != nullptr && shape->outline_axes() != 0; }

    // For exact entries in its box, from `first` on. Drops those that are outside, and marks those
    // across as unsure. With a shape, no page may be locked.
    void sift(Vec<Entry>& entries, size_t first = 0) const {
        if (shape != nullptr) entries.resize(first + shape->sift(entries.span().subspan(first)));
        if (sure.contains(box)) return;
        for (Entry& entry : entries.span().subspan(first))
            entry.tag |= sure.contains(Box::around(entry)) ? 0 : Entry::kUnsure;
    }
};

// A set of values of Entry::nulls(), one bit each.
using NullPatterns = uint8_t;
constexpr NullPatterns kAllNullPatterns = 0xFF;

// A region, and what else an entry must be to match. As it is made, it matches all.
struct Query : Region {
    Query() : Region(exactly(Box::everything())) {}

    AxisSet must_be_null = 0;
    AxisSet must_have_value = 0;

    // No method below looks at these.
    std::span<const Filter> filters;

    void require_range(int axis, Key lo, Key hi) {
        box.clip(axis, lo, hi);
        must_have_value |= axis_bit(axis);
    }

    void require_null(int axis) {
        box.clip(axis, kMaxKey, kMaxKey);
        must_be_null |= axis_bit(axis);
    }

    void intersect(const Query& other) {
        intersect_boxes(other);
        must_be_null |= other.must_be_null;
        must_have_value |= other.must_have_value;
    }

    bool empty() const { return box.empty() || (must_be_null & must_have_value) != 0; }

    bool admits_nulls(AxisSet nulls) const {
        return (nulls & (must_be_null | must_have_value)) == must_be_null;
    }

    // Whether an entry with one of the patterns could match.
    bool admits(NullPatterns patterns) const {
        for (AxisSet nulls = 0; nulls <= kAllAxes; nulls++) {
            if ((patterns >> nulls & 1) != 0 && admits_nulls(nulls)) return true;
        }
        return false;
    }

    // Whether the entry is in the box, with the right NULLs. The query must not be empty.
    bool matches(const Entry& entry) const {
        unsigned outside = 0;
        for (int axis = 0; axis < kAxes; axis++) {
            outside |=
                static_cast<unsigned>(entry.key[axis] - box.lo[axis] > box.hi[axis] - box.lo[axis]);
        }
        return outside == 0 && admits_nulls(entry.nulls());
    }
};

}  // namespace range3d
