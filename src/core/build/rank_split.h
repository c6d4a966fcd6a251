// A build spends most of its time here, splitting entries in memory by their rank on one axis.
#pragma once

#include <span>

#include "core/base/extras.h"

namespace range3d {

// Like std::nth_element with AxisOrder, but without its mispredicted branches. The entries take
// their extras along.
void split_at_rank(std::span<Entry> entries, size_t rank, int axis, const ExtraTable& extras = {});

// Where part `index` of `parts` equal ones begins.
constexpr uint64_t part_start(uint64_t count, size_t parts, size_t index) {
    return count * index / parts;
}

// Orders the entries into equal parts, each with its least entry first.
void split_into_parts(std::span<Entry> entries, size_t parts, int axis,
                      const ExtraTable& extras = {});

}  // namespace range3d
