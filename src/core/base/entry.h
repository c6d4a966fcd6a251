// An entry is what the index keeps of a row, and a box is a range of keys on each axis.
#pragma once

#include <algorithm>
#include <span>

#include "core/base/filter.h"

namespace range3d {

// A heap block in the upper 32 bits and an offset in the lower 16. The core only compresses it.
using RowId = uint64_t;
constexpr int kRowOffsetBits = 16;
constexpr int kRowBits = 48;

// A set of axes, one bit each.
using AxisSet = uint8_t;
constexpr AxisSet kAllAxes = 7;

constexpr AxisSet axis_bit(int axis) {
    return static_cast<AxisSet>(1U << axis);
}

// A NULL coordinate has the key kMaxKey and a flag, as int8 leaves no key to spare.
struct Entry {
    // Never stored. A search sets it on an entry that only its row can prove to be a match.
    static constexpr uint64_t kUnsure = uint64_t{1} << 63;

    // The row, and above it the axes that are NULL. The rest of the tag is for a search's use.
    static constexpr int kStoredBits = kRowBits + kAxes;
    static constexpr uint64_t kStoredTag = (uint64_t{1} << kStoredBits) - 1;

    Key key[kAxes];
    uint64_t tag;

    static constexpr uint64_t make_tag(RowId row, AxisSet nulls) {
        return row | uint64_t{nulls} << kRowBits;
    }
    RowId row() const { return tag & ((RowId{1} << kRowBits) - 1); }
    AxisSet nulls() const { return static_cast<AxisSet>(tag >> kRowBits) & kAllAxes; }
    Entry stored() const { return {{key[kX], key[kY], key[kZ]}, tag & kStoredTag}; }
    bool is_unsure() const { return (tag & kUnsure) != 0; }
    bool is_null(int axis) const { return (nulls() & axis_bit(axis)) != 0; }
    bool operator==(const Entry&) const = default;
};

// Returns those that are left at the front.
inline std::span<Entry> drop_rows(std::span<Entry> entries, std::span<const RowId> sorted_rows) {
    return {entries.begin(),
            std::remove_if(entries.begin(), entries.end(), [&](const Entry& entry) {
                return std::ranges::binary_search(sorted_rows, entry.row());
            })};
}

// Rank order on one axis. Ties fall to the other axes and the row, so duplicates split evenly.
struct AxisOrder {
    int axis;

    bool operator()(const Entry& a, const Entry& b) const {
        if (a.key[axis] != b.key[axis]) [[likely]] {
            return a.key[axis] < b.key[axis];
        }
        for (const int other : {(axis + 1) % kAxes, (axis + 2) % kAxes}) {
            if (a.key[other] != b.key[other]) return a.key[other] < b.key[other];
        }
        return a.tag < b.tag;
    }
};

// Closed on every side.
struct Box {
    Key lo[kAxes];
    Key hi[kAxes];

    static constexpr Box everything() { return {{0, 0, 0}, {kMaxKey, kMaxKey, kMaxKey}}; }
    static constexpr Box nothing() { return {{kMaxKey, kMaxKey, kMaxKey}, {0, 0, 0}}; }
    static constexpr Box around(const Entry& e) {
        return {{e.key[kX], e.key[kY], e.key[kZ]}, {e.key[kX], e.key[kY], e.key[kZ]}};
    }

    bool empty() const { return lo[kX] > hi[kX] || lo[kY] > hi[kY] || lo[kZ] > hi[kZ]; }

    // Neither box may be empty. Branch-free, as the outcome is hard to predict.
    bool overlaps(const Box& other) const {
        unsigned apart = 0;
        for (int axis = 0; axis < kAxes; axis++) {
            apart |= static_cast<unsigned>(lo[axis] > other.hi[axis]) |
                     static_cast<unsigned>(hi[axis] < other.lo[axis]);
        }
        return apart == 0;
    }

    // The axes on which `other` reaches outside this box.
    AxisSet axes_cutting(const Box& other) const {
        unsigned axes = 0;
        for (int axis = 0; axis < kAxes; axis++) {
            axes |= (static_cast<unsigned>(other.lo[axis] < lo[axis]) |
                     static_cast<unsigned>(other.hi[axis] > hi[axis]))
                    << axis;
        }
        return static_cast<AxisSet>(axes);
    }

    // `other` must not be empty.
    bool contains(const Box& other) const { return axes_cutting(other) == 0; }

    void extend(const Box& other) {
        for (int axis = 0; axis < kAxes; axis++) {
            lo[axis] = std::min(lo[axis], other.lo[axis]);
            hi[axis] = std::max(hi[axis], other.hi[axis]);
        }
    }

    void clip(int axis, Key from, Key to) {
        lo[axis] = std::max(lo[axis], from);
        hi[axis] = std::min(hi[axis], to);
    }

    void intersect(const Box& other) {
        for (int axis = 0; axis < kAxes; axis++) clip(axis, other.lo[axis], other.hi[axis]);
    }

    bool operator==(const Box&) const = default;
};

}  // namespace range3d
