// Extras are keys that an entry has beyond its axes, and filters are conditions on them. They shape
// no tree. An entry's extras are a record of words:
//
//   | a bit for each that is NULL | their keys |
#pragma once

#include <algorithm>
#include <optional>

#include "core/base/keys.h"

namespace range3d {

constexpr size_t kMaxFilterKeys = 8;
constexpr size_t kMaxExtras = 24;
constexpr size_t kMaxRecordWords = 1 + kMaxExtras;

struct ExtraLayout {
    uint8_t count = 0;
    uint8_t filter_keys = 0;  // the first so many, which every layer has
    uint32_t floats = 0;      // a bit for each

    size_t record_words() const { return count == 0 ? 0 : 1 + count; }
    AxisKind kind(size_t extra) const {
        return (floats >> extra & 1) != 0 ? AxisKind::kFloat : AxisKind::kInteger;
    }
};

template <typename WordType>
WordType* keys_in(WordType* record) {
    return record + 1;
}

inline std::optional<Key> extra_of(const uint64_t* record, size_t extra) {
    if ((record[0] >> extra & 1) != 0) return std::nullopt;
    return keys_in(record)[extra];
}

// The record must start out zero.
inline void set_extra(uint64_t* record, size_t extra, std::optional<Key> key) {
    record[0] |= uint64_t{!key.has_value()} << extra;
    keys_in(record)[extra] = key.value_or(0);
}

// How some keys lie to those that match.
enum class Overlap : uint8_t { kOutside, kAcross, kInside };

struct Filter {
    size_t extra = 0;
    bool wants_null = false;

    // Otherwise the keys that may match, and those that do. Each is ascending and disjoint.
    std::span<const KeyRange> possible;
    std::span<const KeyRange> sure;

    // For a key that is somewhere in the cell.
    Overlap judge(KeyRange cell) const {
        const auto first_reaching = [&](std::span<const KeyRange> ranges) {
            return std::partition_point(ranges.begin(), ranges.end(),
                                        [&](const KeyRange& range) { return range.hi < cell.lo; });
        };
        const auto near = first_reaching(possible);
        if (near == possible.end() || near->lo > cell.hi) return Overlap::kOutside;
        const auto around = first_reaching(sure);
        const bool is_sure = around != sure.end() && around->lo <= cell.lo && cell.hi <= around->hi;
        return is_sure ? Overlap::kInside : Overlap::kAcross;
    }
};

inline Overlap judge(std::span<const Filter> filters, const uint64_t* record) {
    Overlap overlap = Overlap::kInside;
    for (const Filter& filter : filters) {
        const std::optional<Key> key = extra_of(record, filter.extra);
        if (key.has_value() == filter.wants_null) return Overlap::kOutside;
        if (key) overlap = std::min(overlap, filter.judge({*key, *key}));
    }
    return overlap;
}

}  // namespace range3d
