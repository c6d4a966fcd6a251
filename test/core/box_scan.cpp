// What a box scan reads: its choice of route, the priority sets, and runs that are taken away.
#include <gtest/gtest.h>

#include <cmath>
#include <set>

#include "support/datasets.h"
#include "support/memory_host.h"
#include "support/memory_run.h"

namespace range3d::testing {
namespace {

// Large enough for priority sets with several entries of each slab.
constexpr size_t kPageWords = 256;
constexpr size_t kEntries = 100000;

struct Indexed {
    Indexed(std::vector<Entry> input, const BuildOptions& options, size_t page_words = kPageWords)
        : entries(std::move(input)), run(page_words) {
        const HostScope scope;
        run.build(entries, options);
    }

    size_t reads_of(const Query& query) {
        EXPECT_TRUE(rows_agree(run.search(query, Fields::kRow), brute_force(entries, query)))
            << query;
        return run.reads;
    }

    size_t reads_on(Route route, const Query& query) {
        EXPECT_TRUE(
            rows_agree(run.search_on(route, query, Fields::kRow), brute_force(entries, query)))
            << query;
        return run.reads;
    }

    std::vector<Entry> entries;
    MemoryRun run;
};

Indexed& uniform() {
    static Indexed indexed(generate(Dataset::kUniform, kEntries), {});
    return indexed;
}

// A scan sets out within one layer, so a page of a second shows a change of route.
class LayerWatcher final : public PageSource {
public:
    explicit LayerWatcher(MemoryRun& run) : run_(run) {}

    std::span<const Word> read(PageId page, PageKind kind) override {
        if (kind == PageKind::kData) layers.insert(DataPage(run_, page).layer());
        layers.erase(kNoLayer);
        return run_.read(page, kind);
    }
    bool has_pages(uint64_t count) override { return run_.has_pages(count); }
    void prefetch(PageId page) override { EXPECT_LT(page, run_.pages.size()); }
    [[noreturn]] void report_damage(PageId page, const char* problem) override {
        run_.report_damage(page, problem);
    }

    std::set<uint8_t> layers;

private:
    MemoryRun& run_;
};

TEST(BoxScan, ReadsFewPagesForEveryShape) {
    constexpr size_t kQueries = 10;
    constexpr double kShare = 20.0 / kEntries;
    constexpr double kHeaderAndPath = 4;
    MemoryRun& run = uniform().run;
    Random random(1);
    for (AxisSet thin = 1; thin <= kAllAxes; thin++) {
        size_t reads = 0;
        for (size_t i = 0; i < kQueries; i++)
            reads += uniform().reads_of(thin_box(thin, kShare, random));
        EXPECT_LE(reads / kQueries, 30U) << "thin on axes " << +thin;

        AxisShares share;
        const Box box = thin_box(thin, kShare, random).box;
        for (int axis = 0; axis < kAxes; axis++) {
            share[axis] = float_of(box.hi[axis]) - float_of(box.lo[axis]);
        }
        const double estimate =
            kHeaderAndPath + estimate_data_pages(RunHeaderPage(run, MemoryRun::kHeader), share);
        EXPECT_NEAR(std::log2(estimate * kQueries / static_cast<double>(reads)), 0, 1.5) << +thin;
    }
}

TEST(BoxScan, ReadsFewPagesAroundAHole) {
    Indexed hole(generate(Dataset::kHole, kEntries), {});
    const RunHeaderPage run(hole.run, MemoryRun::kHeader);
    const double pages = run.layers()[run.header().nearest_layer].pages;
    // About one page spans the hole in each of a quarter of the layer's columns.
    EXPECT_LT(static_cast<double>(hole.reads_of(hole_query())), std::pow(pages, 2.0 / 3));
}

TEST(BoxScan, ReadsOnlyTheHeaderWhenTheQueryMissesTheRun) {
    EXPECT_EQ(uniform().reads_of(float_query({0, 0, 2}, {1, 1, 3})), 1U);
    EXPECT_EQ(uniform().reads_of(float_query({0, 0.6, 0}, {1, 0.5, 1})), 1U);
}

TEST(BoxScan, StreamsInBoundedMemory) {
    MemoryRun& run = uniform().run;
    const HostScope scope;
    BoxScan scan;
    Vec<Entry> found;
    scan.start(run, MemoryRun::kHeader, {}, Fields::kRow);
    run.reads = 0;
    ASSERT_TRUE(scan.next(found));
    EXPECT_LE(run.reads, 10U);

    size_t count = 0;
    do {
        count += found.size();
        found.clear();
    } while (scan.next(found));
    EXPECT_EQ(count, kEntries);
    EXPECT_LT(scope.peak_bytes(), size_t{128} << 10);
}

// The pit open at the top of y, or its mirror image.
void expect_priority_sets_to_answer_the_pit(bool mirrored) {
    std::vector<Entry> entries = generate(Dataset::kPit, kEntries);
    Query query = pit_query();
    if (mirrored) {
        for (Entry& entry : entries) entry.key[kY] = float_key(-float_of(entry.key[kY]));
        query = float_query({0.25, -HUGE_VAL, 0.25}, {0.75, -0.25, 0.75});
    }
    // Only nodes above the small sets have priority sets, so these are small for so few entries.
    Indexed with(entries, {.small_set_pages = 4, .exact_layers = true});
    Indexed without(entries, {.small_set_pages = 4, .priority_sets = false, .exact_layers = true});
    const Route papers = {{}, true};
    EXPECT_LT(with.reads_on(papers, query), without.reads_on(papers, query) / 3);
    EXPECT_LT(with.reads_of(query), without.reads_of(query) * 3 / 4);
}

TEST(BoxScan, HighPrioritySetsAnswerThePit) {
    expect_priority_sets_to_answer_the_pit(false);
}

TEST(BoxScan, LowPrioritySetsAnswerTheMirroredPit) {
    expect_priority_sets_to_answer_the_pit(true);
}

// Many pages reach into these, for few matches.
Query box_near_hole(Random& random) {
    std::array<double, kAxes> lo = {};
    std::array<double, kAxes> hi = {};
    for (int axis = 0; axis < kAxes; axis++) {
        lo[axis] = 0.25 + (random.one_in(2) ? 0 : random.unit() / 5);
        hi[axis] = 0.75 - (random.one_in(2) ? 0 : random.unit() / 5);
    }
    if (random.one_in(2)) hi[kY] = HUGE_VAL;
    return float_query(lo, hi);
}

TEST(BoxScan, ReportsEachRowOnceWhenItChangesRoute) {
    std::vector<Entry> entries = generate(Dataset::kPit, 30000);
    const std::vector<Entry> strays = generate(Dataset::kUniform, 300, 2);
    std::copy(strays.begin(), strays.end(), entries.begin());
    Indexed pit(entries, {.depth = 2, .small_set_pages = 1}, 128);
    // A layer that claims to be tiny ranks first for every box.
    reinterpret_cast<LayerShape*>(&pit.run.header() + 1)[Layer{0, 2}.number(2)].pages = 1;
    const HostScope scope;
    Random random(1);
    BoxScan scan;
    Vec<Entry> found;
    size_t changes_after_a_match = 0;
    for (int round = 0; round < 80; round++) {
        const Query query = box_near_hole(random);
        LayerWatcher source(pit.run);
        scan.start(source, MemoryRun::kHeader, query, Fields::kRow);
        found.clear();
        size_t found_before_change = 0;
        while (scan.next(found)) {
            if (source.layers.size() < 2) found_before_change = found.size();
        }
        ASSERT_TRUE(rows_agree(sorted_by_row({found.begin(), found.end()}),
                               brute_force(pit.entries, query)))
            << query;
        if (source.layers.size() > 1 && found_before_change > 0) changes_after_a_match++;
    }
    EXPECT_GE(changes_after_a_match, 10U);
}

TEST(BoxScan, CanStartAgainAtAnyPoint) {
    Indexed pit(generate(Dataset::kPit, 10000), {.small_set_pages = 4}, kMinPageWords);
    const HostScope scope;
    Random random(1);
    BoxScan scan;
    Vec<Entry> found;
    for (size_t reads = 0; reads < 100; reads++) {
        // An error may leave the scan in the middle of anything, probing included.
        VanishingSource failing(pit.run, reads);
        failing.throws = true;
        try {
            scan.start(failing, MemoryRun::kHeader, pit_query(), Fields::kRow);
            while (scan.next(found)) found.clear();
        } catch (const Damage&) {
        }
        pit.run.search(pit_query());
        const size_t fresh_reads = pit.run.reads;
        pit.run.reads = 0;
        found.clear();
        scan.start(pit.run, MemoryRun::kHeader, pit_query(), Fields::kRowAndKeys);
        while (scan.next(found)) {
        }
        ASSERT_EQ(pit.run.reads, fresh_reads) << reads;
        ASSERT_EQ(sorted_by_row({found.begin(), found.end()}),
                  brute_force(pit.entries, pit_query()));
    }
}

TEST(BoxScan, EndsQuietlyWhenTheRunIsTakenAway) {
    Indexed pit(generate(Dataset::kPit, 5000), {.small_set_pages = 2}, kMinPageWords);
    const HostScope scope;
    const std::vector<Entry> matches = brute_force(pit.entries, hole_query());
    for (const bool adaptive : {true, false}) {
        for (size_t reads = 0;; reads++) {
            VanishingSource source(pit.run, reads);
            Vec<Entry> found;
            const auto exhaust = [&](auto&& scan) {
                while (scan.next(found)) {
                }
            };
            if (adaptive) {
                BoxScan scan;
                scan.start(source, MemoryRun::kHeader, hole_query(), Fields::kRowAndKeys);
                exhaust(scan);
            } else {
                exhaust(RouteScan({{}, true}, source, hole_query(), Fields::kRowAndKeys));
            }
            const std::vector<Entry> part = sorted_by_row({found.begin(), found.end()});
            ASSERT_TRUE(std::ranges::includes(matches, part, {}, &Entry::row, &Entry::row));
            if (source.vanished) continue;
            EXPECT_EQ(part, matches);
            EXPECT_GT(reads, 20U);
            break;
        }
    }
}

}  // namespace
}  // namespace range3d::testing
