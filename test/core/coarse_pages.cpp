// Coarse columns: their codes, and how many entries those leave in doubt.
#include <gtest/gtest.h>

#include <cmath>
#include <map>

#include "support/datasets.h"
#include "support/memory_host.h"
#include "support/memory_run.h"

namespace range3d::testing {
namespace {

constexpr CoarseWidths kWidths = {11, 9, 8};

TEST(CoarseScale, KeepsOrderAndGivesEachKeyACellThatHoldsIt) {
    Random random(1);
    for (int round = 0; round < 2000; round++) {
        std::vector<Key> keys;
        keys.reserve(60);
        const Key centre = float_key(extreme_double(random));
        const uint64_t spread = uint64_t{1} << random.below(64);
        for (int i = 0; i < 60; i++)
            keys.push_back(round % 2 == 0 ? float_key(extreme_double(random))
                                          : centre + random.below(spread));
        std::ranges::sort(keys);
        const std::array knots = {keys[0], keys[20], keys[59]};
        const CoarseScale scale(knots, 3 + random.below(11),
                                random.one_in(3) ? AxisKind::kInteger : AxisKind::kFloat);

        std::vector<uint16_t> codes(keys.size());
        scale.encode(keys, codes.data());
        ASSERT_TRUE(std::ranges::is_sorted(codes));
        for (size_t i = 0; i < keys.size(); i++) {
            ASSERT_EQ(scale.code_of(keys[i]), codes[i]);
            KeyRange cell = {codes[i], 0};
            scale.decode({&cell, 1});
            ASSERT_TRUE(cell.lo <= keys[i] && keys[i] <= cell.hi);
        }
        for (const Key knot : knots) {
            const CodeRange sure = scale.sure_codes(knot, knot);
            ASSERT_TRUE(sure.first <= scale.code_of(knot) && scale.code_of(knot) <= sure.last);
        }
    }
}

// These are stored, so they must never change.
TEST(CoarseScale, GivesTheSameCodesEverywhere) {
    const std::array knots = {float_key(-1.0), float_key(0.3), float_key(HUGE_VAL)};
    const CoarseScale scale(knots, 9, AxisKind::kFloat);
    EXPECT_EQ(scale.code_of(float_key(-1.5)), -1);
    EXPECT_EQ(scale.code_of(float_key(-1.0)), 0);
    EXPECT_EQ(scale.code_of(float_key(0.0)), 196);  // 1 + floor(254 / 1.3)
    EXPECT_EQ(scale.code_of(float_key(0.3)), 255);
    EXPECT_EQ(scale.code_of(float_key(0x1p512)), 383);  // by key: 1 + floor(254 * 513.8 / 1025.8)
    EXPECT_EQ(scale.code_of(float_key(HUGE_VAL)), 510);
    EXPECT_EQ(scale.code_of(kMaxKey), 511);
}

template <typename MakeValue>
std::vector<Entry> page_of(MakeValue make_value) {
    std::vector<Entry> entries;
    for (size_t i = 0; i < 1400; i++)
        entries.push_back(float_entry(make_value(i), make_value(i), make_value(i), nth_row(i)));
    return entries;
}

// The most entries that a face just beside a stored value lets through wrongly.
size_t most_extra_entries(const std::vector<Entry>& entries) {
    const HostScope scope;
    const PagePlan plan(entries, kinds_of(Dataset::kUniform), kWidths);
    MemoryRun run(kMaxPageWords * 2);
    run.pages = {{PageKind::kData, std::vector<Word>(plan.words())}};
    plan.encode(entries, run.pages[0].words.data());
    const DataPage page(run, 0);
    size_t most = 0;
    for (size_t i = 0; i < entries.size(); i += 7) {
        Query query;
        const int axis = static_cast<int>(i % kAxes);
        query.require_range(axis, entries[i].key[axis] + 1, kMaxKey);
        Selection selection;
        page.select_matches(query, kAllAxes, selection);
        Vec<Entry> found;
        page.decode(selection, Fields::kRow, found);
        most = std::max(most, found.size() - brute_force(entries, query).size());
    }
    return most;
}

TEST(CoarsePage, BoundsTheExtraEntriesOnHostileData) {
    Random random(1);
    const std::map<std::string, std::function<double(size_t)>> hostile = {
        {"a far outlier", [&](size_t i) { return i == 9 ? 1e300 : random.unit(); }},
        {"tight clusters",
         [&](size_t) { return static_cast<double>(random.below(5)) * 1e6 + random.unit() * 1e-6; }},
        {"many tight clusters",
         [&](size_t) { return static_cast<double>(random.below(40)) + random.unit() * 1e-12; }},
        {"every magnitude",
         [&](size_t) {
             return std::ldexp(random.unit() - 0.5, static_cast<int>(random.below(600)) - 300);
         }},
        {"heavy duplicates",
         [&](size_t) {
             return random.one_in(2) ? M_PI * static_cast<double>(random.below(12)) / 12
                                     : random.unit();
         }},
        {"extreme values", [&](size_t) { return extreme_double(random); }}};
    for (const auto& [name, make_value] : hostile)
        EXPECT_LE(most_extra_entries(page_of(make_value)), 32U) << name;
}

TEST(CoarsePage, ChoosesForEachColumn) {
    const HostScope scope;
    Random random(1);
    const auto x_of = [](const std::vector<Entry>& entries) {
        return PagePlan(entries, kinds_of(Dataset::kUniform), kWidths).format.columns[kX];
    };
    const ColumnFormat even = x_of(page_of([&](size_t) { return random.unit() - 0.5; }));
    EXPECT_EQ(even.knots, 2);
    EXPECT_EQ(even.width, kWidths[kX]);
    EXPECT_FALSE(x_of(page_of([&](size_t) {
                     return static_cast<double>(random.below(999)) / 100;
                 })).is_coarse());

    const std::vector<Entry> grid =
        page_of([&](size_t) { return std::sqrt(static_cast<double>(random.below(30))); });
    EXPECT_EQ(x_of(grid).knots, 30);
    EXPECT_EQ(most_extra_entries(grid), 0U);
}

TEST(CoarseLayers, FetchFewExtraRowsForEveryShape) {
    constexpr size_t kEntries = 100000;
    const HostScope scope;
    const std::vector<Entry> entries = generate(Dataset::kUniform, kEntries);
    MemoryRun run(kRealPageWords);
    run.build(entries, {});
    EXPECT_LT(run.pages.size() * 8192 / kEntries, 60U);

    Random random(1);
    for (AxisSet thin = 1; thin <= kAllAxes; thin++) {
        size_t matches = 0;
        size_t found = 0;
        for (int round = 0; round < 20; round++) {
            const Query query = thin_box(thin, 100.0 / kEntries, random);
            const std::vector<Entry> expected = brute_force(entries, query);
            const std::vector<Entry> rows = run.search(query, Fields::kRow);
            ASSERT_TRUE(rows_agree(rows, expected));
            matches += expected.size();
            found += rows.size();
        }
        EXPECT_LE(found, matches * 105 / 100) << "thin on axes " << +thin;
    }
}

}  // namespace
}  // namespace range3d::testing
