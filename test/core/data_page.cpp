// Data pages, with their columns and row lists.
#include "core/format/data_page.h"

#include <gtest/gtest.h>

#include <cmath>

#include "support/datasets.h"
#include "support/memory_host.h"
#include "support/memory_run.h"

namespace range3d::testing {
namespace {

constexpr AxisKind kFloat = AxisKind::kFloat;
constexpr AxisKind kInteger = AxisKind::kInteger;

class DataPageTest : public ::testing::Test {
protected:
    // Writes the entries as one page, and compares all that it answers with brute force.
    DataPageFormat verify(const std::vector<Entry>& entries, AxisKind kind, int queries = 60) {
        const PagePlan plan(entries, {kind, kind, kind});
        const DataPageFormat format = plan.format;
        run_.pages = {{PageKind::kData, std::vector<Word>(format.words(), ~Word{0})}};
        plan.encode(entries, run_.pages[0].words.data());
        EXPECT_EQ(sorted_by_row(run_.entries_of(0)), sorted_by_row(entries));

        for (const Entry& entry : entries) {
            const DataPage page(run_, 0);
            Entry found = {{}, entry.row()};
            page.decode_keys(page.find(entry.row()).value(), found);
            EXPECT_EQ(found, entry);
        }

        Box box = Box::nothing();
        for (const Entry& entry : entries) box.extend(Box::around(entry));
        for (int i = 0; i < queries && !HasFailure(); i++) {
            const Query query = random_query(random_, entries);
            if (query.empty()) continue;
            const std::vector<Entry> expected = brute_force(entries, query);
            EXPECT_EQ(matches(query, kAllAxes), expected) << query;
            EXPECT_EQ(matches(query, query.box.axes_cutting(box)), expected) << query;
        }
        return format;
    }

    // Puts the keys on x, and tries a face on and beside each of them.
    template <typename MakeKey>
    ColumnFormat verify_column(AxisKind kind, MakeKey make_key) {
        std::vector<Entry> entries;
        for (size_t i = 0; i < 100; i++) entries.push_back({{make_key(i), 0, 0}, nth_row(i)});
        const ColumnFormat format = verify(entries, kind, 10).columns[kX];
        for (size_t i = 0; i < 6 * entries.size() && !HasFailure(); i++) {
            const Key face = entries[i / 6].key[kX] + i % 3 - 1;
            Query query;
            query.require_range(kX, i % 2 == 0 ? face : 0, i % 2 == 0 ? kMaxKey : face);
            EXPECT_EQ(matches(query, kAllAxes), brute_force(entries, query)) << query;
        }
        return format;
    }

    std::vector<Entry> matches(const Query& query, AxisSet cut_axes,
                               Fields fields = Fields::kRowAndKeys) {
        const HostScope scope;
        const DataPage page(run_, 0);
        Selection selection;
        page.select_matches(query, cut_axes, selection);
        Vec<Entry> found;
        page.decode(selection, fields, found);
        return sorted_by_row({found.begin(), found.end()});
    }

    double bits_per_row(const std::vector<RowId>& rows) {
        std::vector<Entry> entries;
        entries.reserve(rows.size());
        for (const RowId row : rows) entries.push_back({{random_.below(9), 0, 0}, row});
        const size_t words = verify(entries, kInteger, 10).rows.words(rows.size());
        return static_cast<double>(words * kWordBits) / static_cast<double>(rows.size());
    }

    // Centimetres, from `first` on.
    Key centimetres(int64_t first, uint64_t range) {
        const int64_t units = first + static_cast<int64_t>(random_.below(range));
        return float_key(static_cast<double>(units) / 100);
    }

    Random random_{1};
    MemoryRun run_{kMaxPageWords};
};

TEST_F(DataPageTest, AnswersLikeBruteForce) {
    for (const Dataset dataset : all_datasets()) {
        for (const size_t count :
             {size_t{1}, size_t{2}, size_t{64}, size_t{333}, kMaxPageEntries}) {
            SCOPED_TRACE(::testing::Message() << name_of(dataset) << " " << count);
            verify(generate(dataset, count), kinds_of(dataset)[kX], 30);
        }
    }
}

TEST_F(DataPageTest, DecimalsOfEveryScaleBecomeIntegers) {
    for (int digits = 0; digits <= ColumnFormat::kMaxDigits; digits++) {
        const double factor = std::stod("1e" + std::to_string(digits));
        const ColumnFormat format = verify_column(kFloat, [&](size_t) {
            return float_key((static_cast<double>(random_.below(1024)) - 500) / factor);
        });
        EXPECT_EQ(format.scale, digits);
        EXPECT_EQ(format.width, 10);
        EXPECT_EQ(format.exceptions, 0);
    }
}

TEST_F(DataPageTest, ValuesThatAreNoDecimalsDoNotSpoilTheRest) {
    const double misfits[] = {-0.0, NAN, -NAN, HUGE_VAL, -HUGE_VAL, M_PI, 1e300, 5e-324};
    const ColumnFormat format = verify_column(kFloat, [&](size_t i) {
        return i % 13 == 0 ? float_key(misfits[i / 13]) : centimetres(-128, 256);
    });
    EXPECT_EQ(format.exceptions, std::size(misfits));
    EXPECT_EQ(format.width, 8);
}

TEST_F(DataPageTest, DecimalsAtTheLimitOfTheirRangeStayExact) {
    for (const double sign : {1, -1}) {
        const ColumnFormat format = verify_column(kFloat, [&](size_t i) {
            return float_key(sign * (0x1p51 - 1 - static_cast<double>(i)) / 100);
        });
        EXPECT_EQ(format.scale, 2);
    }
}

TEST_F(DataPageTest, BothSignsCostOneBit) {
    const double misfits[] = {0.0, -0.0, 5e-324};
    const ColumnFormat format = verify_column(kFloat, [&](size_t i) {
        const double magnitude = M_PI * (1 + random_.unit() / 4);
        return float_key(i < std::size(misfits) ? misfits[i] : i % 2 == 0 ? magnitude : -magnitude);
    });
    EXPECT_EQ(format.scale, ColumnFormat::kFoldedKeys);
    EXPECT_EQ(format.exceptions, std::size(misfits));
    EXPECT_EQ(format.width, 53);
}

TEST_F(DataPageTest, ACommonStepIsDividedOut) {
    const ColumnFormat seconds = verify_column(kInteger, [](size_t i) {
        return integer_key(800'000'000'000'017 + static_cast<int64_t>(i) * 1'000'000);
    });
    EXPECT_EQ(seconds.step, 1'000'000U);
    EXPECT_EQ(seconds.width, 7);

    const ColumnFormat quarters =
        verify_column(kFloat, [](size_t i) { return float_key(static_cast<double>(i) / 4 - 7); });
    EXPECT_EQ(quarters.width, 7);

    const ColumnFormat singles = verify_column(
        kFloat, [&](size_t) { return float_key(static_cast<float>(1 + random_.unit())); });
    EXPECT_EQ(singles.width, 23);
}

TEST_F(DataPageTest, InfiniteTimestampsDoNotWidenAColumn) {
    const ColumnFormat format = verify_column(kInteger, [](size_t i) {
        return integer_key(i == 3 ? INT64_MIN : i == 70 ? INT64_MAX : static_cast<int64_t>(i));
    });
    EXPECT_EQ(format.exceptions, 2);
    EXPECT_EQ(format.width, 7);
}

TEST_F(DataPageTest, IntegersMaySpanTheirWholeRange) {
    EXPECT_EQ(verify_column(kInteger, [&](size_t) { return random_.bits(); }).width, 64);
    EXPECT_EQ(verify_column(kInteger, [](size_t i) { return i % 2 * kMaxKey; }).width, 1);
    EXPECT_EQ(verify_column(kInteger, [](size_t i) { return i % 6 - 3; }).width, 64);
    EXPECT_EQ(verify_column(kInteger, [](size_t) { return kMaxKey; }).words(100), 0U);
}

TEST_F(DataPageTest, NullsCostABitAndDifferFromTheGreatestKey) {
    for (const size_t period : {1, 3}) {
        std::vector<Entry> entries;
        for (size_t i = 0; i < 128; i++) {
            entries.push_back({{kMaxKey, 0, 0}, nth_row(i)});
            if (i % period == 0) set_null(entries[i], kX);
        }
        EXPECT_EQ(verify(entries, kInteger, 200).columns[kX].words(128), 2U);
    }
}

TEST_F(DataPageTest, SurveyedPointsTakeAQuarterOfTheirSize) {
    std::vector<Entry> entries;
    for (size_t i = 0; i < 1000; i++) {
        entries.push_back(
            {{centimetres(63'600'000, 4000), centimetres(84'900'000, 4000), centimetres(0, 4000)},
             nth_row(i * 100 + random_.below(100))});
    }
    EXPECT_LE(verify(entries, kFloat).words() * sizeof(Word), entries.size() * sizeof(Entry) / 4);
}

TEST_F(DataPageTest, RowListsHoldAnyRows) {
    constexpr RowId kLastRow = low_bits(kRowBits);
    bits_per_row({0});
    bits_per_row({kLastRow});
    bits_per_row({kLastRow, 0, 0xFFFF, 0x10000});
    for (size_t bits = 11; bits <= kRowBits; bits++) {
        std::vector<RowId> rows;
        for (RowId i = 0; i < 200; i++) rows.push_back((random_.bits() << 8 | i) & low_bits(bits));
        EXPECT_LT(bits_per_row(rows), static_cast<double>(bits)) << bits;
    }
}

TEST_F(DataPageTest, RowListsCostLittleMoreThanTheirGaps) {
    for (const size_t gap : {1, 16, 1024}) {
        std::vector<RowId> rows;
        for (size_t i = 0; i < kMaxPageEntries; i++) {
            rows.push_back(nth_row(70'000'000 + i * 7 % kMaxPageEntries * gap));
        }
        EXPECT_LT(bits_per_row(rows), std::log2(gap) + 3.5) << gap;
    }
}

TEST_F(DataPageTest, DeadEntriesMatchNothing) {
    for (const Dataset dataset : {Dataset::kDecimals, Dataset::kNulls}) {
        std::vector<Entry> entries = generate(dataset, 500);
        verify(entries, kFloat, 0);
        const auto is_dead = [](const Entry& entry) { return entry.row() % 3 != 0; };
        run_.mark_dead(is_dead);
        std::erase_if(entries, is_dead);
        EXPECT_EQ(matches({}, kAllAxes), entries);
        EXPECT_EQ(matches({}, 0), entries);
    }
}

TEST_F(DataPageTest, RowsCanBeDecodedAlone) {
    const std::vector<Entry> entries = generate(Dataset::kNulls, 300);
    verify(entries, kFloat, 0);
    const std::vector<Entry> found = matches({}, kAllAxes, Fields::kRow);
    ASSERT_EQ(found.size(), entries.size());
    for (size_t i = 0; i < found.size(); i++) EXPECT_EQ(found[i].row(), entries[i].row());
}

}  // namespace
}  // namespace range3d::testing
