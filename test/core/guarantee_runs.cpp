// Guaranteed runs against brute force: however they are built, with dead entries, and damaged.
#include <gtest/gtest.h>

#include "core/guarantee/prediction.h"
#include "core/guarantee/structure.h"
#include "support/datasets.h"
#include "support/memory_host.h"
#include "support/memory_run.h"

namespace range3d::testing {
namespace {

constexpr size_t kAmpleMemory = size_t{1} << 30;

// Every other query is given the shape that the guarantee names.
Query next_query(Random& random, const std::vector<Entry>& entries, const BuildOptions& options) {
    Query query = random_query(random, entries);
    if (random.one_in(2)) return query;
    for (int axis = 0; axis < kAxes; axis++) {
        if (sides_of(options.guarantee).is_two_sided(axis)) continue;
        const bool stops_at_infinity = options.kinds[axis] == AxisKind::kFloat && random.one_in(2);
        query.box.hi[axis] = stops_at_infinity ? kInfinityKey : kMaxKey;
    }
    return query;
}

class GuaranteedRunTest : public ::testing::TestWithParam<Guarantee> {
protected:
    void build(Dataset dataset, size_t count, size_t memory = kAmpleMemory, int depth = 0,
               size_t builders = 1) {
        entries_ = generate(dataset, count);
        options_ = {.kinds = kinds_of(dataset), .depth = depth, .guarantee = GetParam()};
        run_.build(entries_, options_, memory, builders);
    }

    void expect_exact(const std::vector<Entry>& live, int queries) {
        const RunCounts counts = run_.check();
        ASSERT_EQ(counts.entries, entries_.size());
        ASSERT_EQ(counts.live_entries, live.size());
        ASSERT_EQ(run_.search({}), live);
        Random random(live.size());
        for (int i = 0; i < queries; i++) {
            const Query query = next_query(random, entries_, options_);
            ASSERT_EQ(run_.search(query), brute_force(live, query)) << query;
            ASSERT_EQ(run_.search_on(kGuaranteedRoute, query), brute_force(live, query)) << query;
        }
    }

    const HostScope scope_;
    std::vector<Entry> entries_;
    BuildOptions options_;
    MemoryRun run_{kMinPageWords};
};

TEST_P(GuaranteedRunTest, IsExactOnAllData) {
    for (const Dataset dataset : all_datasets()) {
        SCOPED_TRACE(name_of(dataset));
        for (const size_t count : {1, 13, 192, 193, 1500}) {
            build(dataset, count);
            expect_exact(entries_, count > 1000 ? 60 : 10);
        }
    }
}

TEST_P(GuaranteedRunTest, IsExactWhenSpilledOrSharedOut) {
    for (const Dataset dataset :
         {Dataset::kTiltedPlane, Dataset::kDuplicates, Dataset::kIntegers, Dataset::kNearlyFlatZ}) {
        SCOPED_TRACE(name_of(dataset));
        build(dataset, 4000, Workspace::kMinBytes, 2, dataset == Dataset::kIntegers ? 2 : 1);
        expect_exact(entries_, 40);
    }
}

TEST_P(GuaranteedRunTest, LeavesOutDeadEntries) {
    build(Dataset::kUniform, 2000);
    std::vector<Entry> live = entries_;
    // The highest in y first: the entries that guide a search.
    for (const double ceiling : {0.7, 0.1, -1.0}) {
        const auto is_dead = [&](const Entry& entry) {
            return entry.key[kY] > float_key(ceiling) || entry.row() % 3 == 0;
        };
        run_.mark_dead(is_dead);
        std::erase_if(live, is_dead);
        expect_exact(live, 40);
    }
}

TEST_P(GuaranteedRunTest, ServesTheShapesThatItNames) {
    build(Dataset::kExtreme, 300);
    for (int axis = 0; axis < kAxes; axis++) {
        Box query = Box::everything();
        query.clip(axis, float_key(0), kInfinityKey);
        EXPECT_TRUE(is_guaranteed(run_.header(), query));
        query.hi[axis] = float_key(1);
        EXPECT_EQ(is_guaranteed(run_.header(), query), sides_of(GetParam()).is_two_sided(axis));
    }
    build(Dataset::kUniform, 300);
    EXPECT_TRUE(is_guaranteed(run_.header(), float_query({0.5, 0.5, 0.5}, {1, 1, 1}).box));
}

TEST_P(GuaranteedRunTest, BuildsInMemoryThatDoesNotGrow) {
    const auto peak_bytes = [&](size_t count) {
        const HostScope scope;
        build(Dataset::kUniform, count, Workspace::kMinBytes);
        return scope.peak_bytes();
    };
    // Only the lists of spilled blocks grow, and these blocks are tiny.
    EXPECT_LT(peak_bytes(16000), peak_bytes(4000) + 12000 * sizeof(Entry) / 4);
}

TEST_P(GuaranteedRunTest, SizeIsNearThePrediction) {
    for (const Dataset dataset : {Dataset::kUniform, Dataset::kTiltedPlane}) {
        const std::vector<Entry> entries = generate(dataset, 30000);
        const BuildOptions options = {.depth = 0, .guarantee = GetParam()};
        MemoryRun run(kRealPageWords);
        run.build(entries, options);
        const double ratio = run.pages.size() / predict_run_pages(30000, options, kRealPageWords);
        EXPECT_GT(ratio, 1.0 / 3) << name_of(dataset);
        EXPECT_LT(ratio, 2.0) << name_of(dataset);
    }
}

TEST_P(GuaranteedRunTest, CheckVisitsEveryPageAndSeesEveryStrayMark) {
    Recorder recorder;
    build(Dataset::kUniform, 420);
    check_run(run_, MemoryRun::kHeader, DeadMarks::kSettled, recorder);
    EXPECT_EQ(recorder.pages.size(), run_.pages.size());
    EXPECT_EQ(recorder.entries.size(), entries_.size());

    for (PageId page = 0; page < run_.pages.size(); page += 3) {
        if (run_.pages[page].kind != PageKind::kData) continue;
        run_.pages[page].words[kDeadBitmapAt] ^= 1;
        EXPECT_THROW(run_.check(), Damage) << page;
        if (page % 30 == 0) {
            EXPECT_NO_THROW(run_.check(DeadMarks::kInFlux));
        }
        run_.pages[page].words[kDeadBitmapAt] ^= 1;
    }
}

// A scan may only report damage. If the check passes, the damage changed no answer.
TEST_P(GuaranteedRunTest, SurvivesDamagedDirectories) {
    build(Dataset::kDecimals, 500);
    Random random(1);
    int reported = 0;
    for (int round = 0; round < 400;) {
        MemoryRun::Page& page = run_.pages[random.below(run_.pages.size())];
        if (page.kind != PageKind::kDirectory) continue;
        round++;
        Word& word = page.words[random.below(page.words.size())];
        const Word sound = word;
        word = random.one_in(2) ? word ^ Word { 1 } << random.below(kWordBits)
                                : page.words[random.below(page.words.size())];
        bool is_vouched_for = true;
        try {
            run_.check();
        } catch (const Damage&) {
            is_vouched_for = false;
            reported++;
        }
        for (int i = 0; i < 4; i++) {
            const Query query = i == 0 ? Query() : next_query(random, entries_, options_);
            try {
                const std::vector<Entry> found = run_.search_on(kGuaranteedRoute, query);
                ASSERT_TRUE(!is_vouched_for || found == brute_force(entries_, query)) << query;
            } catch (const Damage& damage) {
                ASSERT_FALSE(is_vouched_for) << damage.what();
            }
        }
        word = sound;
    }
    EXPECT_GT(reported, 300);
}

TEST_P(GuaranteedRunTest, EndsQuietlyWhenTheRunIsTakenAway) {
    build(Dataset::kDecimals, 1500);
    const Query query = float_query({90, -90, -70}, {HUGE_VAL, HUGE_VAL, HUGE_VAL});
    const size_t matches = brute_force(entries_, query).size();
    for (size_t reads = 0;; reads++) {
        VanishingSource source(run_, reads);
        BoxScan scan;
        Vec<Entry> found;
        scan.start(source, MemoryRun::kHeader, query, Fields::kRow);
        while (scan.next(found)) {
        }
        ASSERT_LE(found.size(), matches);
        if (source.vanished) continue;
        EXPECT_EQ(found.size(), matches);
        break;
    }
}

INSTANTIATE_TEST_SUITE_P(, GuaranteedRunTest,
                         ::testing::Values(Guarantee::kDominance, Guarantee::kFourSided,
                                           Guarantee::kFiveSided, Guarantee::kBox),
                         [](const auto& info) { return name_of(info.param); });

}  // namespace
}  // namespace range3d::testing
