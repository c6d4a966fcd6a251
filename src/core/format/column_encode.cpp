#include <numeric>

#include "core/format/column.h"
#include "core/format/decimal.h"

namespace range3d {
namespace {

constexpr size_t kDigitSamples = 16;
constexpr double kBitsPerDigit = 3.32;
constexpr double kBitsPerException = 80;

// Calls `body` with the function that turns a key into a number under this scale, so that the
// choice is made once for a column.
template <typename Body>
void with_numbering(const ColumnFormat& format, Body body) {
    const uint8_t scale = format.scale;
    using Number = std::optional<uint64_t>;
    if (scale == ColumnFormat::kKeys) {
        body([](Key key) { return Number(key); });
    } else if (scale == ColumnFormat::kFiniteKeys) {
        body([](Key key) { return key == 0 || key == kMaxKey ? Number() : Number(key); });
    } else if (scale == ColumnFormat::kFoldedKeys) {
        body([fold = ZeroFold(format.fold_exponent)](Key key) { return fold.number_of(key); });
    } else {
        body([decimal = DecimalScale(scale)](Key key) {
            const std::optional<int64_t> units = decimal.units_of(key);
            return units ? Number(integer_key(*units)) : Number();
        });
    }
}

// std::has_single_bit is a library call on processors that may lack POPCNT.
bool is_power_of_two(uint64_t n) {
    return n != 0 && (n & (n - 1)) == 0;
}

uint64_t common_step(std::span<const uint64_t> numbers, uint64_t base) {
    uint64_t step = 0;
    for (const uint64_t number : numbers) {
        const uint64_t offset = number - base;
        const bool divides =
            is_power_of_two(step) ? (offset & (step - 1)) == 0 : step != 0 && offset % step == 0;
        if (divides) continue;
        step = std::gcd(step, offset);
        if (step == 1) break;
    }
    return std::max<uint64_t>(step, 1);
}

ColumnFormat format_with_scale(std::span<const Entry> entries, int axis, uint8_t scale,
                               uint16_t fold_exponent = 0) {
    ColumnFormat format{};
    format.scale = scale;
    format.fold_exponent = fold_exponent;

    uint64_t numbers[kMaxPageEntries];
    size_t count = 0;
    size_t nulls = 0;
    uint64_t lowest = ~uint64_t{0};
    uint64_t highest = 0;
    with_numbering(format, [&](auto number_of) {
        for (const Entry& entry : entries) {
            if (entry.is_null(axis)) {
                nulls++;
            } else if (const std::optional<uint64_t> number = number_of(entry.key[axis])) {
                numbers[count++] = *number;
                lowest = std::min(lowest, *number);
                highest = std::max(highest, *number);
            }
        }
    });

    format.has_nulls = nulls > 0 ? 1 : 0;
    format.exceptions = static_cast<uint16_t>(entries.size() - count - nulls);
    format.base = std::min(lowest, highest);
    format.step = common_step({numbers, count}, format.base);
    format.width = static_cast<uint8_t>(std::bit_width((highest - format.base) / format.step));
    return format;
}

// The count of digits that promises the fewest bits, if at least half of a sample are decimals.
std::optional<uint8_t> likely_digits(std::span<const Entry> entries, int axis) {
    size_t needing[ColumnFormat::kMaxDigits + 1] = {};
    size_t samples = 0;
    const size_t stride = entries.size() / kDigitSamples + 1;
    for (size_t i = 0; i < entries.size(); i += stride) {
        const Key key = entries[i].key[axis];
        if (entries[i].is_null(axis)) continue;
        samples++;
        for (int digits = 0; digits <= ColumnFormat::kMaxDigits; digits++) {
            if (DecimalScale(digits).units_of(key)) {
                needing[digits]++;
                break;
            }
        }
    }

    std::optional<uint8_t> best;
    double fewest_bits = HUGE_VAL;
    size_t misfits = samples;
    for (uint8_t digits = 0; digits <= ColumnFormat::kMaxDigits; digits++) {
        misfits -= needing[digits];
        const double bits = kBitsPerDigit * digits * static_cast<double>(samples) +
                            kBitsPerException * static_cast<double>(misfits);
        if (2 * misfits <= samples && bits < fewest_bits) {
            best = digits;
            fewest_bits = bits;
        }
    }
    return best;
}

const ColumnFormat& smaller(const ColumnFormat& a, const ColumnFormat& b, size_t count) {
    return a.words(count) < b.words(count) ? a : b;
}

bool may_reach_zero(const ColumnFormat& plain) {
    const Key zero = float_key(0.0);
    return plain.base <= zero && (zero - plain.base) / plain.step <= low_bits(plain.width);
}

ColumnFormat format_for_keys(std::span<const Entry> entries, int axis, AxisKind kind) {
    const ColumnFormat plain = format_with_scale(entries, axis, ColumnFormat::kKeys);
    if (kind != AxisKind::kFloat || !may_reach_zero(plain)) return plain;

    // Zeros become exceptions, or a single one would leave nothing to fold.
    uint16_t least = ZeroFold::kMaxExponent;
    for (const Entry& entry : entries) {
        const uint16_t exponent = ZeroFold::exponent_of(entry.key[axis]);
        if (exponent > 0) least = std::min(least, exponent);
    }
    return smaller(format_with_scale(entries, axis, ColumnFormat::kFoldedKeys, least), plain,
                   entries.size());
}

}  // namespace

ColumnFormat ColumnFormat::choose(std::span<const Entry> entries, int axis, AxisKind kind) {
    const std::optional<uint8_t> scale =
        kind == AxisKind::kFloat ? likely_digits(entries, axis) : kFiniteKeys;
    if (!scale) return format_for_keys(entries, axis, kind);

    const ColumnFormat scaled = format_with_scale(entries, axis, *scale);
    if (scaled.exceptions == 0) return scaled;
    return smaller(scaled, format_for_keys(entries, axis, kind), entries.size());
}

void encode_column(const ColumnFormat& format, const Entry* entries, Positions order, int axis,
                   Word* words) {
    const size_t count = order.size();
    Key* exception_key = words + format.exception_keys_at(count);
    auto* exception_position =
        reinterpret_cast<uint16_t*>(words + format.exception_positions_at(count));
    Word* codes = words + format.codes_at(count);
    const uint64_t base = format.base;
    const uint64_t step = format.step;
    const size_t width = format.width;
    const bool can_shift = is_power_of_two(step);
    const int shift = std::countr_zero(step);

    with_numbering(format, [&](auto number_of) {
        for (size_t i = 0; i < count; i++) {
            const Entry& entry = entries[order[i]];
            if (entry.is_null(axis)) {
                set_bit(words, i);
            } else if (const std::optional<uint64_t> number = number_of(entry.key[axis])) {
                const uint64_t offset = *number - base;
                pack_code(codes, width, i, can_shift ? offset >> shift : offset / step);
            } else {
                *exception_key++ = entry.key[axis];
                *exception_position++ = static_cast<uint16_t>(i);
            }
        }
    });
}

}  // namespace range3d
