#include "datasets.h"

#include <set>

#include "core/base/entry_digest.h"

#include <cfloat>
#include <cmath>

namespace range3d {

std::ostream& operator<<(std::ostream& out, const Entry& entry) {
    return out << std::hex << "(" << entry.key[kX] << " " << entry.key[kY] << " " << entry.key[kZ]
               << " tag " << entry.tag << ")" << std::dec;
}

std::ostream& operator<<(std::ostream& out, const Query& query) {
    for (int axis = 0; axis < kAxes; axis++) {
        out << std::hex << "[" << query.box.lo[axis] << ", " << query.box.hi[axis] << "] ";
    }
    return out << std::dec << "NULL " << +query.must_be_null << " not NULL "
               << +query.must_have_value;
}

}  // namespace range3d

namespace range3d::testing {
namespace {

constexpr const char* kNames[] = {"Uniform",     "Sorted",    "Duplicates",  "Identical",
                                  "Collinear",   "Clustered", "Decimals",    "FlatZ",
                                  "NearlyFlatZ", "Nulls",     "Extreme",     "Integers",
                                  "Hole",        "Pit",       "TiltedPlane", "ShiftedGrid"};
static_assert(std::size(kNames) == static_cast<size_t>(Dataset::kShiftedGrid) + 1);

template <typename MakeKey>
Entry each_axis(MakeKey make_key) {
    return {{make_key(), make_key(), make_key()}, 0};
}

Entry uniform_entry(Random& random) {
    return each_axis([&] { return float_key(random.unit()); });
}

Entry with_nulls(Entry entry, Random& random) {
    for (int axis = 0; axis < kAxes; axis++) {
        if (random.one_in(5)) set_null(entry, axis);
    }
    return entry;
}

Entry mostly_outside(const Query& query, Random& random) {
    for (;;) {
        const Entry entry = uniform_entry(random);
        if (!query.matches(entry) || random.one_in(500)) return entry;
    }
}

Entry clustered_entry(Random& random) {
    Random clump(random.below(12));
    const double radius = std::ldexp(1, -static_cast<int>(clump.below(30)));
    return each_axis([&] { return float_key(200 * clump.unit() - 100 + radius * random.unit()); });
}

Key decimal_key(Random& random) {
    if (random.one_in(50)) return float_key(extreme_double(random));
    return float_key((static_cast<double>(random.below(20000)) - 10000) / 100);
}

Key any_integer_key(Random& random) {
    constexpr int64_t kEdges[] = {INT64_MIN, INT64_MIN + 1, -1, 0, 1, INT64_MAX - 1, INT64_MAX};
    if (random.one_in(4)) return integer_key(kEdges[random.below(std::size(kEdges))]);
    const auto value = static_cast<int64_t>(random.bits());
    return integer_key(value >> random.below(64));
}

Entry grid_entry(size_t index, size_t count) {
    size_t side = 1;
    while (side * side * side < count) side++;
    const size_t cell[] = {index % side, index / side % side, index / side / side};
    Entry entry{};
    for (int axis = 0; axis < kAxes; axis++) {
        const size_t rank =
            (cell[axis] * side + cell[(axis + 1) % kAxes]) * side + cell[(axis + 2) % kAxes];
        entry.key[axis] =
            float_key(static_cast<double>(rank) / static_cast<double>(side * side * side));
    }
    return entry;
}

Entry make_entry(Dataset dataset, size_t index, size_t count, Random& random) {
    const double along = static_cast<double>(index) / static_cast<double>(count);
    const double a = random.unit();
    const double b = random.unit();
    switch (dataset) {
        case Dataset::kUniform:
            return uniform_entry(random);
        case Dataset::kSorted:
            return float_entry(along, -along, a, 0);
        case Dataset::kDuplicates:
            return each_axis([&] { return float_key(static_cast<double>(random.below(3))); });
        case Dataset::kIdentical:
            return float_entry(1, 2, 3, 0);
        case Dataset::kCollinear:
            return float_entry(a, a, a, 0);
        case Dataset::kClustered:
            return clustered_entry(random);
        case Dataset::kDecimals:
            return each_axis([&] { return decimal_key(random); });
        case Dataset::kFlatZ:
            return float_entry(a, b, 0, 0);
        case Dataset::kNearlyFlatZ:
            return float_entry(a, b, index % 1000 == 999 ? a - b : 0, 0);
        case Dataset::kNulls:
            return with_nulls(uniform_entry(random), random);
        case Dataset::kExtreme:
            return each_axis([&] { return float_key(extreme_double(random)); });
        case Dataset::kIntegers:
            return with_nulls(each_axis([&] { return any_integer_key(random); }), random);
        case Dataset::kHole:
            return mostly_outside(hole_query(), random);
        case Dataset::kPit:
            return mostly_outside(pit_query(), random);
        case Dataset::kTiltedPlane:
            return float_entry(a, b, 1.5 - a - b, 0);
        case Dataset::kShiftedGrid:
            return grid_entry(index, count);
    }
    std::abort();
}

}  // namespace

std::vector<Dataset> all_datasets() {
    std::vector<Dataset> all;
    for (size_t i = 0; i < std::size(kNames); i++) all.push_back(static_cast<Dataset>(i));
    return all;
}

const char* name_of(Dataset dataset) {
    return kNames[static_cast<size_t>(dataset)];
}

AxisKinds kinds_of(Dataset dataset) {
    const AxisKind kind = dataset == Dataset::kIntegers ? AxisKind::kInteger : AxisKind::kFloat;
    return {kind, kind, kind};
}

std::vector<Entry> generate(Dataset dataset, size_t count, uint64_t seed) {
    Random random(seed);
    std::vector<Entry> entries(count);
    for (size_t i = 0; i < count; i++) {
        entries[i] = make_entry(dataset, i, count, random);
        entries[i].tag |= nth_row(i);
    }
    return entries;
}

FullEntry with_extras(const Entry& entry, const ExtraLayout& layout) {
    const uint64_t bits = mix_bits(entry.row());
    const std::optional<Key> keys[] = {
        mix_bits(bits % 5), bits,
        bits % 7 == 0 ? std::nullopt
                      : std::optional(float_key(static_cast<double>(bits % 90000) / 100)),
        entry.row(), ~bits};
    FullEntry full = {entry, {}, layout.record_words()};
    for (size_t i = 0; i < layout.count; i++) set_extra(full.record, i, keys[i]);
    return full;
}

RandomFilters::RandomFilters(Random& random, const std::vector<Entry>& entries) {
    for (size_t i = random.below(3); i-- > 0;) {
        Filter filter;
        filter.extra = random.below(kFiveExtras.filter_keys);
        filter.wants_null = random.one_in(8);
        std::set<Key> ends;
        for (size_t n = filter.wants_null ? 0 : 1 + random.below(6); n > 0; n--) {
            const FullEntry full = with_extras(entries[random.below(entries.size())], kFiveExtras);
            ends.insert(extra_of(full.record, filter.extra).value_or(0));
        }
        for (auto end = ends.begin(); end != ends.end(); end++) {
            const Key lo = *end;
            if (std::next(end) != ends.end() && random.one_in(2)) end++;
            ranges_[i].push_back({lo, *end});
        }
        filter.possible = filter.sure = ranges_[i];
        filters.push_back(filter);
    }
}

Entry float_entry(double x, double y, double z, RowId row) {
    return {{float_key(x), float_key(y), float_key(z)}, row};
}

void set_null(Entry& entry, int axis) {
    entry.key[axis] = kMaxKey;
    entry.tag |= Entry::make_tag(0, axis_bit(axis));
}

double extreme_double(Random& random) {
    constexpr double kMagnitudes[] = {0,      DBL_TRUE_MIN, DBL_MIN, 0.1,      1,
                                      0x1p51, 0x1p53,       DBL_MAX, HUGE_VAL, NAN};
    if (random.one_in(2)) return std::bit_cast<double>(random.bits());
    // The one NaN that shares its key with NULL.
    if (random.one_in(20)) return float_of(kMaxKey);
    const double magnitude = kMagnitudes[random.below(std::size(kMagnitudes))];
    return random.one_in(2) ? magnitude : -magnitude;
}

Query float_query(const std::array<double, kAxes>& lo, const std::array<double, kAxes>& hi) {
    Query query;
    for (int axis = 0; axis < kAxes; axis++) {
        query.require_range(axis, first_equal_key(lo[axis]), last_equal_key(hi[axis]));
    }
    return query;
}

Query thin_box(AxisSet thin, double share, Random& random) {
    const double side = std::pow(share, 1.0 / std::popcount(thin));
    std::array<double, kAxes> lo = {0, 0, 0};
    std::array<double, kAxes> hi = {1, 1, 1};
    for (int axis = 0; axis < kAxes; axis++) {
        if ((thin & axis_bit(axis)) == 0) continue;
        lo[axis] = random.unit() * (1 - side);
        hi[axis] = lo[axis] + side;
    }
    return float_query(lo, hi);
}

Query hole_query() {
    return float_query({0.25, 0.25, 0.25}, {0.75, 0.75, 0.75});
}

Query pit_query() {
    return float_query({0.25, 0.25, 0.25}, {0.75, HUGE_VAL, 0.75});
}

Query random_query(Random& random, const std::vector<Entry>& entries) {
    const auto any_entry = [&] { return entries[random.below(entries.size())]; };
    const auto nudged = [&](Key key) { return random.one_in(2) ? key : key + random.below(3) - 1; };
    const Entry centre = any_entry();
    Query query;
    for (int axis = 0; axis < kAxes; axis++) {
        // The nearest of several keys on each side, so that widths vary widely.
        const Key key = centre.key[axis];
        Key lo = 0;
        Key hi = kMaxKey;
        for (size_t draws = size_t{1} << random.below(6); draws > 0; draws--) {
            const Key other = any_entry().key[axis];
            if (other <= key) lo = std::max(lo, other);
            if (other >= key) hi = std::min(hi, other);
        }
        const uint64_t shape = random.below(16);
        if (shape < 3) continue;
        if (shape == 3 && (centre.is_null(axis) || random.one_in(8))) {
            query.require_null(axis);
            continue;
        }
        if (shape == 4) lo = hi = key;
        lo = shape == 5 || shape == 6 || shape == 9 ? 0 : nudged(lo);
        hi = shape == 7 || shape == 8 || shape == 9 ? kMaxKey : nudged(hi);
        query.require_range(axis, lo, hi);
    }
    return query;
}

}  // namespace range3d::testing
