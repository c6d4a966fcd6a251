// The planner's count: exact for small boxes, near for large ones, and cheap for all.
#include "core/run/census.h"

#include <gtest/gtest.h>

#include "support/datasets.h"
#include "support/memory_host.h"
#include "support/memory_run.h"

namespace range3d::testing {
namespace {

Tally tally_of(MemoryRun& run, const Query& query, size_t width) {
    Tally tally;
    run.reads = 0;
    Census().count(run, MemoryRun::kHeader, query, width, 1, tally);
    return tally;
}

TEST(Census, IsExactWhenWideEnough) {
    Random random(1);
    for (const Dataset dataset : all_datasets()) {
        const HostScope scope;
        const std::vector<Entry> entries = generate(dataset, 2000);
        MemoryRun run(kMinPageWords);
        run.build(entries,
                  {.kinds = kinds_of(dataset), .small_set_pages = 2, .exact_layers = true});
        for (int i = 0; i < 30; i++) {
            const Query query = random_query(random, entries);
            const std::vector<Entry> matches = brute_force(entries, query);
            const Tally tally = tally_of(run, query, 1000);
            ASSERT_EQ(tally.matches, matches.size()) << name_of(dataset) << query;
            if (matches.empty()) continue;
            ASSERT_GE(tally.first_block, matches.front().row() >> kRowOffsetBits);
            ASSERT_LE(tally.last_block, matches.back().row() >> kRowOffsetBits);
        }
    }
}

TEST(Tally, CountsOnceTheBlocksThatPagesShare) {
    const auto tally_of_pages = [](RowId step) {
        Tally tally;
        for (RowId page = 0; page < 4; page++) {
            std::vector<Entry> sample;
            for (RowId i = 0; i < 10; i++)
                sample.push_back({{}, (100 + step * page + i) << kRowOffsetBits | (page + 1)});
            tally.add(sample, 10);
            tally.data_pages++;
        }
        return tally;
    };
    EXPECT_EQ(tally_of_pages(10).distinct_blocks(), 40);
    EXPECT_NEAR(tally_of_pages(0).distinct_blocks(), 10, 6);
    EXPECT_EQ(tally_of_pages(10).block_after(1), 100);
    EXPECT_EQ(tally_of_pages(10).block_after(15), 114);
    EXPECT_EQ(tally_of_pages(0).block_after(15), 103);
}

TEST(Census, SamplesALargeBoxFromFewPages) {
    Random random(1);
    for (const Dataset dataset : {Dataset::kUniform, Dataset::kTiltedPlane, Dataset::kHole}) {
        const HostScope scope;
        const std::vector<Entry> entries = generate(dataset, 60000);
        MemoryRun run(256);
        run.build(entries, {.small_set_pages = 8});
        int near = 0;
        for (int i = 0; i < 100; i++) {
            const Query query =
                thin_box(static_cast<AxisSet>(1 + i % kAllAxes), 0.5 * random.unit(), random);
            const double ratio = (tally_of(run, query, 4).matches + 10) /
                                 static_cast<double>(brute_force(entries, query).size() + 10);
            near += ratio > 0.5 && ratio < 2 ? 1 : 0;
            ASSERT_LE(run.reads, 30);
        }
        EXPECT_GE(near, 90) << name_of(dataset);
    }
}

}  // namespace
}  // namespace range3d::testing
