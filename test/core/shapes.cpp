// Searches for regions that are no boxes, whole and in pieces.
#include <gtest/gtest.h>

#include <map>

#include "core/shapes/intersection.h"
#include "support/datasets.h"
#include "support/memory_host.h"
#include "support/memory_run.h"

namespace range3d::testing {
namespace {

using Boxes = std::vector<Region>;

// Some of them are sure only in part.
Boxes random_boxes(Random& random, const std::vector<Entry>& entries, size_t count) {
    Boxes boxes;
    for (size_t i = 0; i < count; i++) {
        boxes.push_back(Region::exactly(random_query(random, entries).box));
        if (random.one_in(8)) boxes.back().sure = random_query(random, entries).box;
    }
    return boxes;
}

// Each entry that all lists may hold, marked if one is not sure of it.
std::vector<Entry> in_all_lists(const std::vector<Entry>& entries,
                                const std::vector<Boxes>& lists) {
    std::vector<Entry> found;
    for (Entry entry : entries) {
        Overlap in_all = Overlap::kInside;
        for (const Boxes& list : lists) {
            Overlap in_any = Overlap::kOutside;
            for (const Region& region : list) {
                if (region.box.empty() || !region.box.contains(Box::around(entry))) continue;
                const bool is_sure = region.sure.contains(Box::around(entry));
                in_any = std::max(in_any, is_sure ? Overlap::kInside : Overlap::kAcross);
            }
            in_all = std::min(in_all, in_any);
        }
        if (in_all == Overlap::kAcross) entry.tag |= Entry::kUnsure;
        if (in_all != Overlap::kOutside) found.push_back(entry);
    }
    return sorted_by_row(found);
}

TEST(Shapes, AnIntersectionOfUnionsGivesEachMatchOnceWholeOrInPieces) {
    Random random(1);
    size_t matches = 0;
    for (const Dataset dataset : {Dataset::kUniform, Dataset::kDuplicates, Dataset::kNulls}) {
        const HostScope scope;
        const std::vector<Entry> entries = generate(dataset, 1000);
        MemoryRun run(kMinPageWords);
        run.build(entries, {.kinds = kinds_of(dataset), .small_set_pages = 2});
        // The last has too many pieces for both lists to be split.
        for (const auto& sizes :
             std::vector<std::vector<size_t>>{{1}, {2}, {3}, {9}, {2, 3}, {4, 5}, {90, 90}}) {
            std::vector<Boxes> lists;
            Intersection whole;
            Query query;
            for (const size_t size : sizes) {
                auto* list = make<Union>();
                for (const Region& region : lists.emplace_back(random_boxes(random, entries, size)))
                    list->add(region);
                whole.add(*list, query);
            }
            const std::vector<Entry> expected = in_all_lists(entries, lists);
            ASSERT_EQ(run.search(query), expected);

            std::vector<Entry> found;
            for (size_t i = 0; i < whole.piece_count(); i++) {
                const Intersection::Piece piece(whole, i);
                std::ranges::copy(run.search(piece.part_of(query)), std::back_inserter(found));
            }
            ASSERT_EQ(sorted_by_row(found), expected);

            // Without keys, a piece may also report what no piece holds.
            found.clear();
            for (size_t i = 0; i < whole.piece_count(); i++) {
                const Intersection::Piece piece(whole, i);
                std::ranges::copy(run.search(piece.part_of(query), Fields::kRow),
                                  std::back_inserter(found));
            }
            std::map<RowId, size_t> reports;
            for (const Entry& entry : found) {
                const bool matches_surely = std::ranges::any_of(expected, [&](const Entry& match) {
                    return match.row() == entry.row() && !match.is_unsure();
                });
                ASSERT_TRUE(entry.is_unsure() || matches_surely);
                reports[entry.row()]++;
            }
            for (const Entry& match : expected) ASSERT_EQ(reports[match.row()], 1U);
            matches += expected.size();
        }
    }
    EXPECT_GT(matches, 1000U);
}

TEST(Shapes, ASearchSkipsWhatLiesOutside) {
    const HostScope scope;
    MemoryRun run(kMinPageWords);
    run.build(generate(Dataset::kUniform, 10000), {.depth = 0});
    Union corners;
    corners.add(float_query({0, 0, 0}, {0.2, 0.2, 0.2}));
    corners.add(float_query({0.8, 0.8, 0.8}, {1, 1, 1}));
    Intersection whole;
    Query query;
    whole.add(corners, query);
    EXPECT_GT(run.search(query).size(), 100U);
    EXPECT_LT(run.reads, run.pages.size() / 8);
}

}  // namespace
}  // namespace range3d::testing
