// Each value of the `guarantee` option names the sides that a query may have.
#pragma once

#include "core/base/entry.h"

namespace range3d {

// Each names the shapes of those before it too. Stored in run headers.
enum class Guarantee : uint8_t { kNone, kDominance, kFourSided, kFiveSided, kBox };

constexpr const char* kGuaranteeNames[] = {"none", "dominance", "four_sided", "five_sided", "box"};

constexpr const char* name_of(Guarantee guarantee) {
    return kGuaranteeNames[static_cast<size_t>(guarantee)];
}

// The queries that a structure is built for. It answers others rightly too, but at any cost.
struct Sides {
    AxisSet two_sided = 0;
    AxisSet open_below = 0;  // the axes in neither set are open above

    bool is_two_sided(int axis) const { return (two_sided & axis_bit(axis)) != 0; }
    bool is_open_below(int axis) const { return (open_below & axis_bit(axis)) != 0; }

    Sides opened_above(int axis) const {
        return {static_cast<AxisSet>(two_sided & ~axis_bit(axis)), open_below};
    }
    Sides opened_below(int axis) const {
        return {opened_above(axis).two_sided, static_cast<AxisSet>(open_below | axis_bit(axis))};
    }

    // Maps keys so that the axis is open above, and back again.
    Key oriented(Key key, int axis) const { return is_open_below(axis) ? ~key : key; }
    Key bound_of(const Box& query, int axis) const {
        return is_open_below(axis) ? ~query.hi[axis] : query.lo[axis];
    }
};

constexpr Sides sides_of(Guarantee guarantee) {
    constexpr AxisSet kTwoSided[] = {0, 0, axis_bit(kZ), axis_bit(kX) | axis_bit(kZ), kAllAxes};
    return {kTwoSided[static_cast<size_t>(guarantee)], 0};
}

// About how many times log_B^2 N pages the structure reads for a hostile query, as measured on 8 KB
// pages. Each two-sided axis splits a query in two.
constexpr double typical_reads_factor(Guarantee guarantee) {
    return 8 << std::popcount(sides_of(guarantee).two_sided);
}

}  // namespace range3d
