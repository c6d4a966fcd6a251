// Whole runs, however they are built, against brute force on every route.
#include <cmath>

#include "support/datasets.h"
#include "support/memory_host.h"
#include "support/memory_run.h"
#include "support/property.h"

namespace range3d::testing {
namespace {

// With the smallest pages, enough for every depth where entries do not compress to nothing.
constexpr size_t kEntries = 3000;

BuildOptions tiny_options(Dataset dataset, int depth) {
    return {.kinds = kinds_of(dataset), .depth = depth, .small_set_pages = depth > 2 ? 0.3 : 2};
}

void expect_exact(MemoryRun& run, const std::vector<Entry>& entries, const std::vector<Entry>& live,
                  int queries) {
    const RunCounts counts = run.check();
    ASSERT_EQ(counts.entries, entries.size());
    ASSERT_EQ(counts.live_entries, live.size());
    ASSERT_EQ(run.search({}), live);

    Random random(run.pages.size());
    for (int i = 0; i < queries; i++) {
        const Query query = random_query(random, entries);
        const std::vector<Entry> expected = brute_force(live, query);
        ASSERT_EQ(run.search(query), expected) << query;
        const Box sure = random_query(random, entries).box;
        ASSERT_TRUE(rows_agree(run.search(query, Fields::kRow, sure), expected, sure)) << query;
        for (const Route& route : all_routes(run.header().depth)) {
            ASSERT_TRUE(rows_agree(run.search_on(route, query, Fields::kRow), expected)) << query;
            ASSERT_EQ(run.search_on(route, query), expected)
                << query << " in layer " << +route.layer.number(run.header().depth)
                << (route.pass_cut_slabs ? " the paper's way" : "");
        }
    }
}

class RunTest : public ::testing::TestWithParam<Dataset> {
protected:
    void expect_all_live(int queries) { expect_exact(run_, entries_, entries_, queries); }

    HostScope scope_;
    MemoryRun run_{kMinPageWords};
    const std::vector<Entry> entries_ = generate(GetParam(), kEntries);
};

TEST_P(RunTest, IsExactAtEveryDepth) {
    for (int depth = 0; depth <= kMaxDepth; depth++) {
        SCOPED_TRACE(::testing::Message() << "depth " << depth);
        run_.build(entries_, tiny_options(GetParam(), depth));
        if (GetParam() != Dataset::kIdentical && GetParam() != Dataset::kDuplicates) {
            EXPECT_EQ(run_.header().depth, depth);
        }
        expect_all_live(depth > 2 ? 6 : 20);
    }
}

TEST_P(RunTest, IsExactAfterSpilling) {
    for (const int depth : {0, 2}) {
        run_.build(entries_, tiny_options(GetParam(), depth), Workspace::kMinBytes);
        expect_all_live(10);
    }
}

TEST_P(RunTest, IsExactFromSeveralBuilders) {
    for (size_t builders = 2; builders <= 5; builders++) {
        // Over the data sets, each count of builders meets each depth, with and without spilling.
        const size_t turn = builders + static_cast<size_t>(GetParam());
        const int depth = static_cast<int>(turn % 4);
        const size_t memory = turn / 4 % 2 == 0 ? Workspace::kMinBytes : size_t{1} << 20;
        SCOPED_TRACE(::testing::Message() << builders << " builders at depth " << depth);
        run_.build(entries_, tiny_options(GetParam(), depth), memory, builders);
        expect_all_live(3);
        for (const MemoryRun::Page& page : run_.pages) ASSERT_FALSE(page.words.empty());
    }
}

TEST_P(RunTest, LeavesOutDeadEntries) {
    run_.build(entries_, tiny_options(GetParam(), 2));
    const Key high_y = entries_[0].key[kY];
    const auto is_dead = [&](const Entry& e) { return e.row() % 3 == 0 || e.key[kY] > high_y; };
    std::vector<Entry> live = entries_;
    std::erase_if(live, is_dead);
    run_.mark_dead(is_dead);
    expect_exact(run_, entries_, live, 10);

    run_.mark_dead([](const Entry&) { return true; });
    expect_exact(run_, entries_, {}, 2);
}

TEST_P(RunTest, IsExactOnRealPages) {
    const std::vector<Entry> entries = generate(GetParam(), 10000);
    MemoryRun run(kRealPageWords);
    run.build(entries, {.kinds = kinds_of(GetParam()), .small_set_pages = 0.5});
    expect_exact(run, entries, entries, 3);
}

INSTANTIATE_TEST_SUITE_P(, RunTest, ::testing::ValuesIn(all_datasets()),
                         [](const auto& test) { return name_of(test.param); });

TEST(Run, IsExactAtAnySizeWithAnyOptions) {
    expect_property([] {
        const Dataset dataset = *rc::gen::elementOf(all_datasets());
        const size_t count = *rc::gen::inRange<size_t>(1, 400);
        const std::vector<Entry> entries =
            generate(dataset, count, *rc::gen::arbitrary<uint64_t>());
        const BuildOptions options = {kinds_of(dataset),
                                      *rc::gen::inRange(0, kMaxDepth + 1),
                                      *rc::gen::element(0.1, 0.3, 1.0, 16.0),
                                      *rc::gen::arbitrary<bool>(),
                                      Guarantee::kNone,
                                      *rc::gen::arbitrary<bool>()};
        const HostScope scope;
        MemoryRun run(*rc::gen::element(kMinPageWords, kMinPageWords, size_t{101}, kMaxPageWords));
        run.build(entries, options, Workspace::kMinBytes, *rc::gen::inRange<size_t>(1, 6));
        RC_ASSERT(run.check().entries == count);

        Random random(*rc::gen::arbitrary<uint64_t>());
        const Query query = random_query(random, entries);
        const Route route = *rc::gen::elementOf(all_routes(kMaxDepth));
        RC_ASSERT(run.search(query) == brute_force(entries, query));
        RC_ASSERT(
            rows_agree(run.search_on(route, query, Fields::kRow), brute_force(entries, query)));
        RC_ASSERT(run.search_on(route, query) == brute_force(entries, query));
    });
}

TEST(Run, HoldsNodesWithTheMostChildren) {
    const HostScope scope;
    const std::vector<Entry> entries = generate(Dataset::kUniform, 10000);
    for (const size_t page_words : {kRealPageWords, kMaxPageWords}) {
        MemoryRun run(page_words);
        run.build(entries, {.depth = 1, .small_set_pages = 0.02}, Workspace::kMinBytes);
        const size_t room = std::min(kMaxParts, page_words / (words_of<Link>() + 1));
        EXPECT_GE(TreeNode(run, run.header().root.to).links().size(), room);
        expect_exact(run, entries, entries, 10);
    }
}

TEST(Run, CapsPagesWhoseEntriesCompressToNothing) {
    const HostScope scope;
    const std::vector<Entry> entries = generate(Dataset::kIdentical, 10 * kMaxPageEntries + 1);
    MemoryRun run(kRealPageWords);
    run.build(entries, {.depth = 0});
    EXPECT_LE(run.header().data_pages, 12U);
    expect_exact(run, entries, entries, 3);
}

TEST(Run, HasOnlyTheLayersThatRepayTheirSpace) {
    const HostScope scope;
    const auto layers = [](Dataset dataset, size_t count) {
        MemoryRun run(kMinPageWords);
        run.build(generate(dataset, count), tiny_options(dataset, 2));
        return RunHeaderPage(run, MemoryRun::kHeader).layer_count();
    };
    EXPECT_EQ(layers(Dataset::kUniform, 10), 1);
    EXPECT_EQ(layers(Dataset::kUniform, kEntries), 7);
    EXPECT_EQ(layers(Dataset::kFlatZ, kEntries), 3);
}

}  // namespace
}  // namespace range3d::testing
