// Splitting by rank, in memory and through a spill file.
#include "core/build/entry_set.h"

#include <gtest/gtest.h>

#include "core/build/rank_split.h"
#include "support/datasets.h"
#include "support/memory_host.h"
#include "support/memory_run.h"

namespace range3d::testing {
namespace {

constexpr Dataset kDatasets[] = {Dataset::kUniform, Dataset::kSorted, Dataset::kDuplicates,
                                 Dataset::kIdentical, Dataset::kIntegers};

std::vector<Entry> ranked(std::vector<Entry> entries, int axis) {
    std::sort(entries.begin(), entries.end(), AxisOrder{axis});
    return entries;
}

EntrySet collect(Workspace& workspace, const std::vector<Entry>& entries) {
    EntryCollector collector(workspace);
    for (const Entry& entry : entries) collector.add(entry);
    return collector.finish();
}

// Splits the set until its parts fit, as builders do, and appends its entries in rank order.
void append_in_order(EntrySet set, int axis, size_t parts, std::vector<Entry>& out) {
    set.load_if_fits();
    if (set.in_memory()) {
        std::sort(set.entries().begin(), set.entries().end(), AxisOrder{axis});
        out.insert(out.end(), set.entries().begin(), set.entries().end());
        return;
    }
    Split split = set.split(axis, parts);
    set.release();
    for (size_t i = 0; i < parts; i++) {
        const size_t first = out.size();
        append_in_order(split.parts[i].take(), axis, parts, out);
        if (i > 0) {
            EXPECT_EQ(out.at(first).key[axis], split.starts[i - 1]);
        }
    }
    split.release();
}

void expect_split_at(std::vector<Entry> entries, size_t rank, int axis,
                     const std::vector<Entry>& expected) {
    split_at_rank(entries, rank, axis);
    ASSERT_EQ(entries[rank], expected[rank]);
    std::sort(entries.begin(), entries.begin() + rank, AxisOrder{axis});
    std::sort(entries.begin() + rank, entries.end(), AxisOrder{axis});
    ASSERT_EQ(entries, expected);
}

TEST(RankSplit, SelectsAnyRank) {
    Random random(1);
    for (const Dataset dataset : kDatasets) {
        for (const size_t count : {1, 2, 8, 9, 127, 128, 129, 130, 199, 200, 257, 3000}) {
            const std::vector<Entry> entries = generate(dataset, count);
            for (int axis = 0; axis < kAxes; axis++) {
                const std::vector<Entry> expected = ranked(entries, axis);
                for (const size_t rank : {size_t{0}, count / 2, random.below(count), count - 1}) {
                    SCOPED_TRACE(::testing::Message()
                                 << name_of(dataset) << " rank " << rank << " of " << count);
                    ASSERT_NO_FATAL_FAILURE(expect_split_at(entries, rank, axis, expected));
                }
            }
        }
    }
}

// No pivot divides these, so the selection has to give up and call the library.
TEST(RankSplit, EndsOnEqualEntries) {
    const std::vector<Entry> entries(20000, float_entry(1, 2, 3, 4));
    expect_split_at(entries, 15000, kX, entries);
}

TEST(RankSplit, MakesEqualPartsThatBeginWithTheirLeast) {
    for (const Dataset dataset : kDatasets) {
        for (const size_t count : {1, 5, 100, 159, 160, 161, 2000}) {
            const std::vector<Entry> expected = ranked(generate(dataset, count), kY);
            for (const size_t parts : {size_t{1}, size_t{2}, size_t{3}, size_t{7}, kMaxParts}) {
                std::vector<Entry> entries = generate(dataset, count);
                split_into_parts(entries, parts, kY);
                for (size_t part = 0; part < parts; part++) {
                    const size_t start = part_start(count, parts, part);
                    const size_t end = part_start(count, parts, part + 1);
                    ASSERT_TRUE(part == 0 || entries[start] == expected[start])
                        << name_of(dataset) << " part " << part << " of " << parts;
                    std::sort(entries.data() + start, entries.data() + end, AxisOrder{kY});
                }
                ASSERT_EQ(entries, expected);
            }
        }
    }
}

TEST(EntrySet, SpillsOnlyWhatDoesNotFit) {
    const HostScope scope;
    const size_t capacity = Workspace::kMinBytes / sizeof(Entry);
    for (const size_t count : {size_t{0}, size_t{1}, capacity, capacity + 1, 2 * capacity}) {
        MemorySpill spill;
        Workspace workspace(spill, 0);
        const std::vector<Entry> entries = generate(Dataset::kUniform, count);
        const EntrySet set = collect(workspace, entries);
        EXPECT_EQ(set.count(), count);
        EXPECT_EQ(spill.contents.empty(), count <= capacity);
        std::vector<Entry> found;
        append_in_order(set, kX, 2, found);
        EXPECT_EQ(found, ranked(entries, kX));
    }
}

TEST(EntrySet, SpilledPartsFollowEachOtherInRank) {
    for (const Dataset dataset : kDatasets) {
        const std::vector<Entry> entries = generate(dataset, 6001);
        for (const size_t parts : {size_t{2}, size_t{5}, kMaxParts}) {
            const HostScope scope;
            const int axis = static_cast<int>(parts / 2 % kAxes);
            MemorySpill spill;
            Workspace workspace(spill, 0);
            std::vector<Entry> found;
            append_in_order(collect(workspace, entries), axis, parts, found);
            ASSERT_EQ(found, ranked(entries, axis)) << name_of(dataset) << " in " << parts;
            EXPECT_LT(spill.contents.size(), words_of<Entry>(entries.size()) * 5 / 2)
                << "blocks are not reused";
        }
    }
}

TEST(EntrySet, SpilledPartsAreAboutEqual) {
    for (const Dataset dataset : kDatasets) {
        const HostScope scope;
        MemorySpill spill;
        Workspace workspace(spill, 256 << 10);
        EntrySet set = collect(workspace, generate(dataset, 20000));
        ASSERT_FALSE(set.in_memory());
        for (const EntrySet& part : set.split(kZ, 8).parts) {
            EXPECT_NEAR(part.count(), 2500, 600) << name_of(dataset);
        }
    }
}

TEST(EntrySet, ReadersOfOneFileAgreeOnTheParts) {
    MemorySpill input;
    std::vector<Entry> entries = generate(Dataset::kDuplicates, 5003);
    input.write(0, as_words(entries));
    std::vector<Entry> found;
    for (const PartRange wanted : {PartRange{0, 3}, {3, 3}, {3, 4}, {4, 9}}) {
        const HostScope scope;
        MemorySpill spill;
        Workspace workspace(spill, 0);
        Split split = EntrySet::from_file(workspace, input, entries.size()).split(kY, 9, wanted);
        for (size_t i = wanted.first; i < wanted.last; i++) {
            append_in_order(split.parts[i].take(), kY, 2, found);
        }
    }
    EXPECT_EQ(found, ranked(entries, kY));
    EXPECT_TRUE(std::ranges::equal(input.contents, as_words(entries)));
}

size_t peak_bytes_of_build(size_t count, size_t budget) {
    const HostScope scope;
    MemoryRun run(kRealPageWords);
    run.build(generate(Dataset::kUniform, count), {}, budget);
    EXPECT_EQ(run.check().entries, count);
    return scope.peak_bytes();
}

TEST(EntrySet, ABuildStaysNearItsBudget) {
    constexpr size_t kBudget = 512 << 10;
    constexpr size_t kBudgetEntries = kBudget / sizeof(Entry);
    for (const size_t count : {kBudgetEntries, 8 * kBudgetEntries}) {
        EXPECT_LT(peak_bytes_of_build(count, kBudget), kBudget * 3 / 2) << count;
    }
}

TEST(EntrySet, ASmallBuildLeavesALargeBudgetUnused) {
    EXPECT_LT(peak_bytes_of_build(1000, size_t{1} << 30), size_t{256} << 10);
}

}  // namespace
}  // namespace range3d::testing
