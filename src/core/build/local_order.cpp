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
    cells_.push_back({set, 0, 0});
}

std::span<const Entry> LocalOrder::next() {
    while (!cells_.empty()) {
        Cell cell = cells_.pop_back();
        if (cell.set.count() == 0) continue;
        cell.set.load_if_fits();
        if (cell.set.count() <= kLeafEntries) return cell.set.entries();

        const int axis = axes_[cell.turn % axis_count_];
        Split halves = cell.set.split(axis, 2);
        cell.set.release();
        // The second half runs backwards on the other axes, and so begins near the first one's end.
        const size_t first = (cell.descending & axis_bit(axis)) != 0 ? 1 : 0;
        const auto turned = static_cast<AxisSet>(cell.descending ^ kAllAxes ^ axis_bit(axis));
        cells_.push_back({halves.parts[1 - first].take(), cell.turn + 1, turned});
        cells_.push_back({halves.parts[first].take(), cell.turn + 1, cell.descending});
        halves.release();
    }
    return {};
}

}  // namespace range3d
