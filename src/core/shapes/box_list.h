// Many boxes, arranged so that finding those around an entry does not take a look at each.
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
        return find(0, 0, size(), inner, accept);
    }
    size_t find(const Box& inner) const {
        return find(inner, [](const Item&) { return true; });
    }

private:
    static constexpr size_t kLeafItems = 8;

    void arrange(size_t node, size_t first, size_t end, int turn);
    void join_along(int axis);

    template <typename Accept>
    size_t find(size_t node, size_t first, size_t end, const Box& inner, Accept& accept) const {
        if (end - first <= kLeafItems) {
            for (size_t i = first; i < end; i++) {
                if (items_[i].box.contains(inner) && accept(items_[i])) return i;
            }
            return size();
        }
        const size_t middle = (first + end) / 2;
        size_t found = size();
        if (hulls_[2 * node + 1].contains(inner))
            found = find(2 * node + 1, first, middle, inner, accept);
        if (found == size() && hulls_[2 * node + 2].contains(inner)) {
            found = find(2 * node + 2, middle, end, inner, accept);
        }
        return found;
    }

    Vec<Item> items_;
    Vec<Box> hulls_;  // of each node's items; node i has the children 2i + 1 and 2i + 2
};

}  // namespace range3d
