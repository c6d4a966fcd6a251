// Counts page reads against the paper's bound, on data and queries made to hurt.
#include <gtest/gtest.h>

#include <cmath>
#include <cstdlib>

#include "core/guarantee/parameters.h"
#include "support/datasets.h"
#include "support/memory_host.h"
#include "support/memory_run.h"

namespace range3d::testing {
namespace {

// No query may read more of the structure than this many times log_B^2 N + k/B pages.
constexpr double kConstant = 20;

// A scan may also have tried the layers in vain, or have kept to them.
double constant_of_scan(Guarantee guarantee) {
    return std::max(kConstant + 10, typical_reads_factor(guarantee) + 4);
}

// The largest sizes take minutes.
const bool kIsLongRun = std::getenv("RANGE3D_LONG_TESTS") != nullptr;

// The hole, with the sides that the shape cannot have taken away.
Query hollow(Sides shape, double margin = 0) {
    std::array<double, kAxes> hi{};
    for (int axis = 0; axis < kAxes; axis++) {
        hi[axis] = shape.is_two_sided(axis) ? 0.75 + margin : HUGE_VAL;
    }
    return float_query({0.25 - margin, 0.25 - margin, 0.25 - margin}, hi);
}

// Uniform points around a hollow that is quite empty.
std::vector<Entry> hollowed(Sides shape, size_t count) {
    std::vector<Entry> entries = generate(Dataset::kUniform, 2 * count);
    std::erase_if(entries, [&](const Entry& entry) { return hollow(shape).matches(entry); });
    entries.resize(count);
    return entries;
}

// Half the points have a NaN, which sorts above every open side but must not be paid for.
std::vector<Entry> half_nans(Sides shape, size_t count) {
    std::vector<Entry> entries = hollowed(shape, count);
    for (size_t i = 0; i < count; i += 2) entries[i].key[i / 2 % kAxes] = float_key(NAN);
    return entries;
}

struct Data {
    std::string name;
    std::vector<Entry> entries;
};

std::vector<Data> hostile_data(Sides shape, size_t count) {
    std::vector<Data> all = {{"Hollow", hollowed(shape, count)}, {"NaNs", half_nans(shape, count)}};
    for (const Dataset dataset : {Dataset::kHole, Dataset::kPit, Dataset::kTiltedPlane,
                                  Dataset::kShiftedGrid, Dataset::kDuplicates}) {
        all.push_back({name_of(dataset), generate(dataset, count)});
    }
    return all;
}

// Long faces and few matches: the hollow grown to graze its walls, and boxes that are thin in rank
// on one, two or three axes.
std::vector<Query> hostile_queries(Sides shape, const std::vector<Entry>& entries) {
    std::vector<Query> queries = {hollow(shape)};
    for (int halvings = 5; halvings < 14; halvings++) {
        queries.push_back(hollow(shape, std::ldexp(1, -halvings)));
    }
    std::vector<Key> keys[kAxes];
    for (int axis = 0; axis < kAxes; axis++) {
        for (const Entry& entry : entries) {
            if (entry.key[axis] <= kInfinityKey) keys[axis].push_back(entry.key[axis]);
        }
        std::sort(keys[axis].begin(), keys[axis].end());
    }
    Random random(entries.size());
    for (int i = 0; i < 150; i++) {
        const double share =
            std::pow(static_cast<double>(entries.size()), -0.4 - 0.7 * random.unit());
        double weights[kAxes];
        for (double& weight : weights) weight = random.one_in(2) ? 0.01 : random.unit() + 0.01;
        Query& query = queries.emplace_back();
        for (int axis = 0; axis < kAxes; axis++) {
            const size_t last = keys[axis].size() - 1;
            const double exponent = weights[axis] / (weights[kX] + weights[kY] + weights[kZ]);
            const auto width = static_cast<size_t>(last * std::pow(share, exponent));
            const size_t first =
                shape.is_two_sided(axis) ? random.below(last - width + 1) : last - width;
            query.require_range(
                axis, keys[axis][first],
                shape.is_two_sided(axis) ? keys[axis][first + width] : kInfinityKey);
        }
    }
    return queries;
}

// The greatest ratio of reads to log_B^2 N + k/B. Checks some of the answers on the way.
double worst_ratio(const std::vector<Entry>& entries, Sides shape, Guarantee guarantee,
                   size_t page_words, double block) {
    const HostScope scope;
    MemoryRun run(page_words);
    run.build(entries, {.depth = 0, .guarantee = guarantee});
    const double levels = std::log(entries.size()) / std::log(block);
    double worst = 0;
    size_t asked = 0;
    for (const Query& query : hostile_queries(shape, entries)) {
        const std::vector<Entry> found = run.search(query);
        if (asked++ % 16 == 0) {
            EXPECT_EQ(found, brute_force(entries, query)) << query;
        }
        const double bound = levels * levels + found.size() / block;
        if (guarantee != Guarantee::kNone) {
            EXPECT_LE(run.reads / bound, constant_of_scan(guarantee)) << query;
            EXPECT_EQ(run.search_on(kGuaranteedRoute, query), found) << query;
        }
        worst = std::max(worst, run.reads / bound);
    }
    return worst;
}

// Expects the bound of the guarantee on all the data. Returns the worst ratio of depth 0 alone.
double expect_bound(Guarantee guarantee, const std::vector<Data>& all_data, size_t page_words,
                    double block) {
    const Sides shape = sides_of(guarantee);
    double worst = 0;
    double worst_without = 0;
    for (const auto& [name, entries] : all_data) {
        const double ratio = worst_ratio(entries, shape, guarantee, page_words, block);
        EXPECT_LE(ratio, kConstant) << name << " of " << entries.size();
        worst = std::max(worst, ratio);
        worst_without = std::max(worst_without,
                                 worst_ratio(entries, shape, Guarantee::kNone, page_words, block));
    }
    std::printf("%s, B = %.0f, N = %zu: reads at most %.1f times the bound; depth 0, %.1f times\n",
                name_of(guarantee), block, all_data[0].entries.size(), worst, worst_without);
    return worst_without;
}

class TinyPagesTest : public ::testing::TestWithParam<Guarantee> {};

double expect_bound_on_tiny_pages(Guarantee guarantee, size_t count) {
    return expect_bound(guarantee, hostile_data(sides_of(guarantee), count), kMinPageWords,
                        GuaranteeParameters(kMinPageWords).block);
}

TEST_P(TinyPagesTest, BoundHoldsOverATenfoldRange) {
    for (const size_t count : {500, 5000}) expect_bound_on_tiny_pages(GetParam(), count);
}

TEST_P(TinyPagesTest, BoundHoldsWhereDepthZeroBreaksIt) {
    if (!kIsLongRun) GTEST_SKIP() << "needs RANGE3D_LONG_TESTS";
    const double depth_zero = expect_bound_on_tiny_pages(GetParam(), 50000);
    // A dominance query has too few faces for that at this size: the test below shows it.
    if (GetParam() != Guarantee::kDominance) {
        EXPECT_GT(depth_zero, kConstant);
    }
}

INSTANTIATE_TEST_SUITE_P(, TinyPagesTest,
                         ::testing::Values(Guarantee::kDominance, Guarantee::kFourSided,
                                           Guarantee::kFiveSided, Guarantee::kBox),
                         [](const auto& info) { return name_of(info.param); });

TEST(RealPagesTest, DominanceKeepsTheBoundWhereDepthZeroBreaksIt) {
    if (!kIsLongRun) GTEST_SKIP() << "needs RANGE3D_LONG_TESTS";
    constexpr size_t kCount = 300000;
    const std::vector<Data> data = {{"Hollow", hollowed({}, kCount)},
                                    {"Pit", generate(Dataset::kPit, kCount)},
                                    {"TiltedPlane", generate(Dataset::kTiltedPlane, kCount)}};
    EXPECT_GT(expect_bound(Guarantee::kDominance, data, kRealPageWords, 340), kConstant);
}

}  // namespace
}  // namespace range3d::testing
