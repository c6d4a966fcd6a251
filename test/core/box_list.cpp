// Lists of boxes against a plain loop.
#include "core/shapes/box_list.h"

#include <gtest/gtest.h>

#include "support/datasets.h"
#include "support/memory_host.h"

namespace range3d::testing {
namespace {

// On a small grid, so that boxes repeat, nest and touch. Some are open on a side or an axis.
Box random_box(Random& random, Key grid, Key longest) {
    Box box{};
    for (int axis = 0; axis < kAxes; axis++) {
        box.lo[axis] = random.one_in(20) ? 0 : random.below(grid);
        box.hi[axis] = random.one_in(20) ? kMaxKey : box.lo[axis] + random.below(longest);
    }
    return box;
}

bool holds(const Box& box, const Box& inner) {
    return box.axes_cutting(inner) == 0;
}

TEST(BoxList, SimplifiesToTheSameUnionAndFindsTheFirstBox) {
    Random random(1);
    for (const size_t count : {0, 1, 2, 8, 9, 17, 64, 65, 1000}) {
        for (const Key longest : {1, 2, 6}) {
            const HostScope scope;
            std::vector<Box> boxes(count);
            BoxList list;
            for (Box& box : boxes) list.add(box = random_box(random, 12, longest));
            list.simplify_and_arrange();
            EXPECT_LE(list.size(), count);
            for (int i = 0; i < 2000; i++) {
                const Box point =
                    Box::around({{random.below(16), random.below(16), random.below(16)}, 0});
                size_t first = 0;
                while (first < list.size() && !holds(list[first], point)) first++;
                ASSERT_EQ(list.find(point), first);
                ASSERT_EQ(first < list.size(),
                          std::ranges::any_of(
                              boxes, [&](const Box& box) { return holds(box, point); }));
            }
        }
    }
}

TEST(BoxList, OffersEveryLabelAroundAPoint) {
    const HostScope scope;
    Random random(2);
    std::vector<Box> boxes(500);
    BoxList list;
    for (size_t i = 0; i < boxes.size(); i++) list.add(boxes[i] = random_box(random, 12, 6), i);
    list.arrange();
    for (int i = 0; i < 200; i++) {
        const Box point = Box::around({{random.below(16), random.below(16), random.below(16)}, 0});
        std::vector<bool> offered(boxes.size());
        list.find(point, [&](const BoxList::Item& item) {
            offered[item.label] = true;
            return false;
        });
        for (size_t j = 0; j < boxes.size(); j++) ASSERT_EQ(offered[j], holds(boxes[j], point));
    }
}

TEST(BoxList, LeavesOneOfNestedOrAdjacentBoxes) {
    const HostScope scope;
    BoxList nested;
    BoxList adjacent;
    for (Key i = 0; i < 1000; i++) {
        nested.add({{i, i, i}, {5000 - i, 5000 - i, 5000 - i}});
        adjacent.add({{0, i, 0}, {kMaxKey, i, kMaxKey}});
    }
    nested.simplify_and_arrange();
    adjacent.simplify_and_arrange();
    ASSERT_EQ(nested.size(), 1U);
    ASSERT_EQ(adjacent.size(), 1U);
    EXPECT_EQ(nested[0], (Box{{0, 0, 0}, {5000, 5000, 5000}}));
    EXPECT_EQ(adjacent[0], (Box{{0, 0, 0}, {kMaxKey, 999, kMaxKey}}));
}

}  // namespace
}  // namespace range3d::testing
