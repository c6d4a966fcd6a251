#include "core/shapes/box_list.h"

#include <tuple>

namespace range3d {
namespace {

constexpr int kSides = 2 * kAxes;

// Any three turns in a row take three axes, and any six take every side.
Key side_of(const Box& box, int turn) {
    return turn % 2 == 0 ? box.lo[turn % kAxes] : box.hi[turn % kAxes];
}

auto other_sides(const Box& box, int axis) {
    const int a = (axis + 1) % kAxes;
    const int b = (axis + 2) % kAxes;
    return std::tuple(box.lo[a], box.hi[a], box.lo[b], box.hi[b]);
}

}  // namespace

void BoxList::arrange() {
    hulls_.resize(2 * std::bit_ceil(size() / kLeafItems + 1));
    if (size() > 0) arrange(0, 0, size(), 0);
}

void BoxList::arrange(size_t node, size_t first, size_t end, int turn) {
    const std::span<Item> items = items_.span().subspan(first, end - first);
    hulls_[node] = Box::nothing();
    for (const Item& item : items) hulls_[node].extend(item.box);
    if (items.size() <= kLeafItems) return;

    host::check_interrupts();
    const auto differs = [&](const Item& item) {
        return side_of(item.box, turn) != side_of(items[0].box, turn);
    };
    for (int tries = 1; tries < kSides && std::none_of(items.begin(), items.end(), differs);
         tries++)
        turn++;
    const size_t middle = (first + end) / 2;
    std::nth_element(
        items.begin(), items.begin() + (middle - first), items.end(),
        [&](const Item& a, const Item& b) { return side_of(a.box, turn) < side_of(b.box, turn); });
    arrange(2 * node + 1, first, middle, turn + 1);
    arrange(2 * node + 2, middle, end, turn + 1);
}

void BoxList::join_along(int axis) {
    host::check_interrupts();
    std::sort(items_.begin(), items_.end(), [&](const Item& a, const Item& b) {
        return std::pair(other_sides(a.box, axis), a.box.lo[axis]) <
               std::pair(other_sides(b.box, axis), b.box.lo[axis]);
    });
    size_t kept = 0;
    for (const Item& item : items_) {
        Box* last = kept > 0 ? &items_[kept - 1].box : nullptr;
        if (last != nullptr && other_sides(*last, axis) == other_sides(item.box, axis) &&
            (item.box.lo[axis] == 0 || item.box.lo[axis] - 1 <= last->hi[axis])) {
            last->extend(item.box);
        } else {
            items_[kept++] = item;
        }
    }
    items_.resize(kept);
}

void BoxList::simplify_and_arrange() {
    for (int axis = 0; axis < kAxes; axis++) join_along(axis);
    arrange();

    // No two are equal now, so of any that contain each other the largest stays.
    for (Item& item : items_) {
        host::check_interrupts();
        item.label = find(item.box, [&](const Item& other) { return &other != &item; });
    }
    const size_t count = size();
    items_.remove_if([&](const Item& item) { return item.label != count; });
    if (size() < count) arrange();
}

}  // namespace range3d
