// A coarse scale gives keys short codes that keep their order. Several keys may share one.
//
// A few ascending keys, the knots, divide a column into segments with equally many codes. A knot
// has the first code of its segment to itself, and the others divide the segment's values evenly:
//
//   keys:   k0 |  .  |  .  |  .  k1 | . | . | . k2
//   codes:  0     1     2     3  4    5   6   7 8
//
// Pages depend on the exact outcome of this arithmetic, which IEEE 754 makes the same everywhere.
#pragma once

#include <span>

#include "core/base/keys.h"

namespace range3d {

constexpr size_t kMaxKnots = 129;
constexpr size_t kMaxCoarseWidth = 13;

// Empty if first > last.
struct CodeRange {
    int64_t first;
    int64_t last;
};

// Stays within its knots whatever they are.
class CoarseScale {
public:
    static bool is_valid(size_t knots, size_t width) {
        return knots >= 2 && knots <= kMaxKnots && width <= kMaxCoarseWidth &&
               2 * (knots - 1) < size_t{1} << width;
    }

    CoarseScale(std::span<const Key> knots, size_t width, AxisKind kind)
        : knots_(knots), segment_codes_(((1U << width) - 1) / segments()), kind_(kind) {}

    // From -1 before the first knot, to one more than its code after the last.
    int64_t code_of(Key key) const;

    // The keys must lie within the knots.
    void encode(std::span<const Key> keys, uint16_t* codes) const;

    // The codes that some key in the range has, and those that no other key has.
    CodeRange possible_codes(Key lo, Key hi) const { return {code_of(lo), code_of(hi)}; }
    CodeRange sure_codes(Key lo, Key hi) const {
        return {lo == 0 ? 0 : code_of(lo - 1) + 1, hi == kMaxKey ? INT64_MAX : code_of(hi + 1) - 1};
    }

    // Each cell comes with a code in `lo`. It then holds every key with that code, and few others.
    void decode(std::span<KeyRange> cells) const;

    bool is_knot(uint32_t code) const { return code % segment_codes_ == 0; }

private:
    class Segment;

    uint32_t segments() const { return static_cast<uint32_t>(knots_.size() - 1); }
    Segment segment(size_t number) const;

    std::span<const Key> knots_;
    uint32_t segment_codes_;
    AxisKind kind_;
};

}  // namespace range3d
