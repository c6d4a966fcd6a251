// Entries and queries for tests. A seed gives the same ones with every standard library.
#pragma once

#include <ostream>
#include <random>
#include <vector>

#include "core/base/extras.h"

namespace range3d {

// For GoogleTest's and RapidCheck's messages.
std::ostream& operator<<(std::ostream& out, const Entry& entry);
std::ostream& operator<<(std::ostream& out, const Query& query);

}  // namespace range3d

namespace range3d::testing {

class Random {
public:
    explicit Random(uint64_t seed) : engine_(seed) {}

    uint64_t bits() { return engine_(); }
    uint64_t below(uint64_t limit) { return engine_() % limit; }
    bool one_in(uint64_t count) { return below(count) == 0; }

    // In [0, 1).
    double unit() { return static_cast<double>(engine_() >> 11) * 0x1p-53; }

private:
    std::mt19937_64 engine_;
};

enum class Dataset : uint8_t {
    kUniform,      // in the unit cube
    kSorted,       // x ascends and y descends with the row
    kDuplicates,   // three values on each axis
    kIdentical,    // one point
    kCollinear,    // on the diagonal
    kClustered,    // tight clumps of very different sizes
    kDecimals,     // two digits, with a few values that do not fit
    kFlatZ,        // one z, as in a two-column index
    kNearlyFlatZ,  // too few other z for a sample to notice
    kNulls,        // a fifth of each axis
    kExtreme,      // zeros, infinities, NaNs, subnormals and random bit patterns
    kIntegers,     // the whole range of int8, its ends and NULLs
    kHole,         // the unit cube, nearly empty within hole_query()
    kPit,          // likewise within pit_query()
    kTiltedPlane,  // x + y + z = 1.5
    kShiftedGrid,  // a grid with each line shifted, so that no two points share a coordinate
};

std::vector<Dataset> all_datasets();
const char* name_of(Dataset dataset);
AxisKinds kinds_of(Dataset dataset);

// The rows are distinct and ascend: entry i has nth_row(i).
std::vector<Entry> generate(Dataset dataset, size_t count, uint64_t seed = 1);

// As in a heap with 100 rows a block.
constexpr RowId nth_row(size_t index) {
    return RowId{index / 100} << kRowOffsetBits | (index % 100 + 1);
}

// Extras that follow from the row: one of five labels, any number, a decimal or NULL, and two more
// numbers. Three are for filters.
constexpr ExtraLayout kFiveExtras = {.count = 5, .filter_keys = 3, .floats = 0b100};
FullEntry with_extras(const Entry& entry, const ExtraLayout& layout);

// Conditions on those: none to two, each a test for NULL, or ranges with ends on the entries' keys.
class RandomFilters {
public:
    RandomFilters(Random& random, const std::vector<Entry>& entries);
    RandomFilters(const RandomFilters&) = delete;

    std::vector<Filter> filters;

private:
    std::vector<KeyRange> ranges_[2];
};

Entry float_entry(double x, double y, double z, RowId row);
void set_null(Entry& entry, int axis);

// Half of the time a value with a case of its own, such as -0 or a NaN; otherwise any bits.
double extreme_double(Random& random);

Query float_query(const std::array<double, kAxes>& lo, const std::array<double, kAxes>& hi);

// Holds this share of the unit cube, and is thin on these axes.
Query thin_box(AxisSet thin, double share, Random& random);

// The middle half of every axis. The pit is also open at the top of y.
Query hole_query();
Query pit_query();

// Each axis is free, one-sided, a range, a single value or a test for NULL. Faces lie on the
// entries' keys or one to either side, and most queries are around an entry. Some are empty.
Query random_query(Random& random, const std::vector<Entry>& entries);

}  // namespace range3d::testing
