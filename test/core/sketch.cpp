// A sketch names every page that holds a match, and few others.
#include "core/run/sketch.h"

#include <gtest/gtest.h>

#include "support/datasets.h"
#include "support/memory_host.h"
#include "support/memory_run.h"

namespace range3d::testing {
namespace {

Sketch sketch_of(MemoryRun& run, AxisKinds kinds) {
    Sketch sketch(kinds);
    Walker walker;
    walker.set_out({walker.open(run, MemoryRun::kHeader).header().compact_layer()});
    Vec<Entry> entries;
    for (Step step; walker.next_page(step); entries.clear()) {
        walker.run().read_matches(step, entries);
        sketch.add_page(step.link, entries.span());
    }
    sketch.finish();
    return sketch;
}

TEST(Sketch, LeadsToEveryMatch) {
    Random random(1);
    for (const Dataset dataset : all_datasets()) {
        const HostScope scope;
        const std::vector<Entry> entries = generate(dataset, 3000);
        MemoryRun run(kMinPageWords);
        run.build(entries, {.kinds = kinds_of(dataset), .small_set_pages = 2});
        const Sketch sketch = sketch_of(run, kinds_of(dataset));
        for (int i = 0; i < 60; i++) {
            const Query query = random_query(random, entries);
            Vec<Link> pages;
            // The second call must add no page again.
            ASSERT_TRUE(sketch.find_pages(query.box, entries.size(), pages));
            ASSERT_TRUE(sketch.find_pages(query.box, entries.size(), pages));
            BoxScan scan;
            scan.start(run, MemoryRun::kHeader, query, Fields::kRowAndKeys, pages.span());
            Vec<Entry> found;
            while (scan.next(found)) {
            }
            ASSERT_EQ(sorted_by_row({found.begin(), found.end()}), brute_force(entries, query))
                << name_of(dataset) << query;
        }
    }
}

TEST(Sketch, NamesFewPagesInVainAndGivesUpOnMany) {
    const HostScope scope;
    const std::vector<Entry> entries = generate(Dataset::kUniform, 20000);
    MemoryRun run(kRealPageWords);
    run.build(entries, {});
    const Sketch sketch = sketch_of(run, kinds_of(Dataset::kUniform));
    Random random(1);
    size_t named = 0;
    size_t matches = 0;
    for (int i = 0; i < 200; i++) {
        const Query query = thin_box(kAllAxes, 1e-5, random);
        Vec<Link> pages;
        ASSERT_TRUE(sketch.find_pages(query.box, 8, pages));
        named += pages.size();
        matches += brute_force(entries, query).size();
    }
    EXPECT_LE(named, matches + matches / 2);
    Vec<Link> pages;
    EXPECT_FALSE(sketch.find_pages(Box::everything(), 8, pages));
}

}  // namespace
}  // namespace range3d::testing
