// A BoxList finds the boxes around an entry without a look at each.
#pragma once

#include "core/base/entry.h"
#include "core/base/vec.h"

namespace range3d {

class BoxList {
public:
    struct Item {
        Box box;
        uint64_t label;
    };

    // The box must not be empty.
    void add(const Box& box, uint64_t label = 0) { items_.push_back({box, label}); }

    // Call once all are added. Puts near boxes side by side, as the leaves of a kd-tree.
    void arrange();

    // In place of arrange(). Also leaves out boxes that add nothing to the union of the others,
    // where that is cheap to see, and joins those that make a box together. Labels are lost.
    void simplify_and_arrange();

    size_t size() const { return items_.size(); }
    const Box& operator[](size_t position) const { return items_[position].box; }

    // The first position whose item contains `inner` and is accepted, or size().
    template <typename Accept>
    size_t find(const Box& inner, Accept accept) const {
        return find(
            0, 0, size(), [&](const Box& box) { return box.contains(inner); }, accept);
    }
    size_t find(const Box& inner) const { return find(inner, accept_any); }

    bool overlaps(const Box& other) const {
        const auto reaches = [&](const Box& box) { return box.overlaps(other); };
        return find(0, 0, size(), reaches, accept_any) < size();
    }

private:
    static constexpr size_t kLeafItems = 8;

    void arrange(size_t node, size_t first, size_t end, int turn);
    void join_along(int axis);

    static bool accept_any(const Item&) { return true; }

    // What passes the test must pass it as part of a larger box too.
    template <typename Test, typename Accept>
    size_t find(size_t node, size_t first, size_t end, const Test& test,
                const Accept& accept) const {
        if (end - first <= kLeafItems) {
            for (size_t i = first; i < end; i++) {
                if (test(items_[i].box) && accept(items_[i])) return i;
            }
            return size();
        }
        const size_t middle = (first + end) / 2;
        size_t found = size();
        if (test(hulls_[2 * node + 1])) found = find(2 * node + 1, first, middle, test, accept);
        if (found == size() && test(hulls_[2 * node + 2]))
            found = find(2 * node + 2, middle, end, test, accept);
        return found;
    }

    Vec<Item> items_;
    Vec<Box> hulls_;  // of each node's items; node i has the children 2i + 1 and 2i + 2
};

}  // namespace range3d
