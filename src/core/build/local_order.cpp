#include "core/build/local_order.h"

namespace range3d {
namespace {

// Fewer than a page of most tables holds.
constexpr uint64_t kLeafEntries = 16;

}  // namespace

LocalOrder::LocalOrder(EntrySet set) {
    const Box box = set.bounding_box();
    for (int axis = 0; axis < kAxes; axis++) {
        if (box.lo[axis] < box.hi[axis]) axes_[axis_count_++] = axis;
    }
    axis_count_ = std::max<size_t>(axis_count_, 1);
    chunks_.push_back({set, 0, 0});
}

std::span<Entry> LocalOrder::next() {
    while (!chunks_.empty()) {
        Chunk chunk = chunks_.pop_back();
        if (chunk.set.count() == 0) continue;
        chunk.set.load_if_fits();
        if (chunk.set.count() <= kLeafEntries) return chunk.set.entries();

        const int axis = axes_[chunk.turn % axis_count_];
        Split halves = chunk.set.split(axis, 2);
        chunk.set.release();
        // The second half runs backwards on the other axes, and so begins near the first one's end.
        const size_t first = (chunk.descending & axis_bit(axis)) != 0 ? 1 : 0;
        const auto turned = static_cast<AxisSet>(chunk.descending ^ kAllAxes ^ axis_bit(axis));
        chunks_.push_back({halves.parts[1 - first].take(), chunk.turn + 1, turned});
        chunks_.push_back({halves.parts[first].take(), chunk.turn + 1, chunk.descending});
        halves.release();
    }
    return {};
}

}  // namespace range3d
