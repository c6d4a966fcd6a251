// Keys and distances, whose order everything else relies on.
#include "core/base/keys.h"

#include <cfloat>

#include "core/base/distance.h"
#include "core/format/decimal.h"
#include "support/datasets.h"
#include "support/property.h"

namespace range3d::testing {
namespace {

// As float8 compares.
bool sql_less(double a, double b) {
    return !std::isnan(a) && (std::isnan(b) || a < b);
}

rc::Gen<uint64_t> any_bits() {
    return rc::gen::resize(rc::kNominalSize, rc::gen::arbitrary<uint64_t>());
}

rc::Gen<double> any_double() {
    return rc::gen::map(any_bits(), [](uint64_t seed) {
        Random random(seed);
        return extreme_double(random);
    });
}

TEST(Keys, IntegersKeepTheirOrderAndValue) {
    EXPECT_EQ(integer_key(INT64_MIN), Key{0});
    EXPECT_EQ(integer_key(INT64_MAX), kMaxKey);
    expect_property([](int64_t a, int64_t b) {
        RC_ASSERT((a < b) == (integer_key(a) < integer_key(b)));
        RC_ASSERT(integer_of(integer_key(a)) == a);
    });
}

TEST(Keys, EveryBitPatternHasItsOwnKey) {
    expect_property([] {
        const double value = *any_double();
        const Key key = *any_bits();
        RC_ASSERT(std::bit_cast<Key>(float_of(float_key(value))) == std::bit_cast<Key>(value));
        RC_ASSERT(float_key(float_of(key)) == key);
    });
}

TEST(Keys, BoundsCompareAsFloat8Does) {
    expect_property([] {
        const double stored = *any_double();
        const double bound = *any_double();
        RC_ASSERT((float_key(stored) < first_equal_key(bound)) == sql_less(stored, bound));
        RC_ASSERT((float_key(stored) > last_equal_key(bound)) == sql_less(bound, stored));
    });
}

TEST(Keys, NeighbouringDoublesHaveNeighbouringKeys) {
    for (const double value : {-HUGE_VAL, -DBL_MAX, -1.0, -DBL_TRUE_MIN, 0.0, DBL_MIN, DBL_MAX}) {
        EXPECT_EQ(float_key(std::nextafter(value, HUGE_VAL)), float_key(value) + 1) << value;
    }
    EXPECT_EQ(float_key(-HUGE_VAL), Key{0});
}

TEST(Keys, BothZerosAreOneValue) {
    EXPECT_EQ(float_key(-0.0) + 1, float_key(0.0));
    for (const double zero : {0.0, -0.0}) {
        EXPECT_EQ(first_equal_key(zero), float_key(-0.0));
        EXPECT_EQ(last_equal_key(zero), float_key(0.0));
    }
}

TEST(Keys, EveryNaNLiesAboveInfinity) {
    for (const Key payload : {Key{1}, Key{1} << 51, (Key{1} << 52) - 1}) {
        for (const Key sign : {Key{0}, kSignBit}) {
            const auto nan = std::bit_cast<double>(sign | std::bit_cast<Key>(HUGE_VAL) | payload);
            EXPECT_GT(float_key(nan), kInfinityKey);
            EXPECT_EQ(first_equal_key(nan), kInfinityKey + 1);
            EXPECT_EQ(last_equal_key(nan), kMaxKey);
        }
    }
}

TEST(Decimals, BoundsTranslateToUnitsExactly) {
    Random random(1);
    for (int round = 0; round < 100000; round++) {
        const DecimalScale scale(static_cast<int>(random.below(16)));
        const auto bits = static_cast<int64_t>(random.bits());
        const int64_t units = bits >> (13 + random.below(50));
        ASSERT_EQ(scale.units_of(scale.key_of(units)), units);

        const Key bound = scale.key_of(units) + random.below(5) - 2;
        const int64_t first = scale.first_units_from(bound);
        ASSERT_GE(scale.key_of(first), bound);
        ASSERT_LT(scale.key_of(first - 1), bound);
    }
}

TEST(Distance, NeitherOverflowsNorUnderflows) {
    for (int exponent = -1074; exponent <= 1021; exponent++) {
        const double unit = std::ldexp(1, exponent);
        ASSERT_EQ(vector_length(2 * unit, -3 * unit, 6 * unit), 7 * unit) << exponent;
    }
    EXPECT_EQ(vector_length(0, DBL_MAX, 0), DBL_MAX);
    EXPECT_EQ(vector_length(DBL_MAX, DBL_MAX, 0), HUGE_VAL);
    EXPECT_EQ(vector_length(1, -HUGE_VAL, 0), HUGE_VAL);
    EXPECT_TRUE(std::isnan(vector_length(HUGE_VAL, NAN, 0)));
}

TEST(Distance, NeverFallsWhenASideGrows) {
    expect_property([] {
        const double x = *any_double();
        const double y = *any_double();
        const double z = *any_double();
        const double other = std::fabs(*any_double());
        RC_PRE(!std::isnan(x) && !std::isnan(y) && !std::isnan(z) && !std::isnan(other));
        const double length = vector_length(x, y, z);
        RC_ASSERT(vector_length(std::max(std::fabs(x), other), y, z) >= length);
        RC_ASSERT(vector_length(x, std::max(std::fabs(y), other), z) >= length);
        RC_ASSERT(vector_length(x, y, std::max(std::fabs(z), other)) >= length);
    });
}

TEST(Distance, NeverFallsWhereTheScalingChanges) {
    Random random(1);
    for (const double threshold : {0x1p500, 0x1p-450, DBL_MIN}) {
        for (int round = 0; round < 2000; round++) {
            double side[kAxes];
            for (double& s : side)
                s = std::ldexp(random.unit(), -static_cast<int>(random.below(3)));
            const double length = vector_length(side[kX], side[kY], side[kZ]);
            for (double& s : side) s = s / length * threshold * (1 - 0x1p-49);

            double previous = 0;
            for (int step = 0; step < 150; step++) {
                double& s = side[random.below(kAxes)];
                s = std::nextafter(s, HUGE_VAL);
                const double next = vector_length(side[kX], side[kY], side[kZ]);
                ASSERT_GE(next, previous);
                previous = next;
            }
            ASSERT_GT(previous, threshold);
        }
    }
}

}  // namespace
}  // namespace range3d::testing
