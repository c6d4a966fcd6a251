// Chooses and writes coarse columns. Each entry that shares a code with a query's face may be
// fetched in vain, so ever finer scales are tried until few do. If none serves, the column is
// exact.
#include <cmath>
#include <cstring>
#include <optional>

#include "core/base/entry_digest.h"
#include "core/format/column.h"

namespace range3d {
namespace {

constexpr size_t kMaxEntriesPerCode = 32;

// How many times more may share a code than with evenly spread keys, on average.
constexpr double kMaxCrowding = 2;

constexpr size_t kSampledKeys = 128;
constexpr size_t kSampledSegments = 16;
constexpr size_t kRankedSegments = kMaxPageEntries / kMaxEntriesPerCode;
constexpr size_t kMaxExtraBits = 2;

class CoarseChooser {
public:
    CoarseChooser(std::span<const Entry> entries, int axis, AxisKind kind, size_t width)
        : entries_(entries), axis_(axis), kind_(kind), width_(width) {
        format_.scale =
            kind == AxisKind::kFloat ? ColumnFormat::kCoarseFloats : ColumnFormat::kCoarseIntegers;
    }

    ColumnFormat choose(CoarseCodes& out) {
        // A few entries show a width that all of them need at least.
        constexpr size_t kFewEntries = 24;
        Entry few[kFewEntries];
        for (size_t i = 0; i < kFewEntries; i++)
            few[i] = entries_[i * entries_.size() / kFewEntries];
        least_exact_words_ =
            packed_words(entries_.size(), ColumnFormat::choose(few, axis_, kind_).width);
        if (!is_smaller(2, width_)) return exact();

        collect_keys();
        const bool serves = range_.lo < range_.hi && (try_even_scale() || try_every_value() ||
                                                      try_sampled_knots() || try_ranked_knots());
        if (!serves) return exact();
        for (size_t i = entries_.size(), next = count_; i-- > next;) {
            codes_[i] = entries_[i].is_null(axis_) ? 0 : codes_[--next];
        }
        out.knots.append(std::span(knots_).first(format_.knots));
        out.codes.append({codes_, entries_.size()});
        return format_;
    }

private:
    std::span<const Key> keys() const { return {keys_, count_}; }

    size_t widest() const { return std::min(width_ + kMaxExtraBits, kMaxCoarseWidth); }

    const ColumnFormat& exact() {
        if (!exact_) exact_ = ColumnFormat::choose(entries_, axis_, kind_);
        return *exact_;
    }

    void collect_keys() {
        size_t count = 0;
        KeyRange range = {kMaxKey, 0};
        for (const Entry& entry : entries_) {
            if (entry.is_null(axis_)) continue;
            const Key key = keys_[count++] = entry.key[axis_];
            range = {std::min(range.lo, key), std::max(range.hi, key)};
        }
        count_ = count;
        range_ = range;
        format_.has_nulls = count < entries_.size() ? 1 : 0;
    }

    // An exact column is worth a bit more for each entry.
    bool is_smaller(size_t knots, size_t width) {
        format_.knots = static_cast<uint8_t>(knots);
        format_.width = static_cast<uint8_t>(width);
        const size_t words = format_.words(entries_.size()) + words_for_bits(entries_.size());
        return format_.valid() &&
               (words < least_exact_words_ || words < exact().words(entries_.size()));
    }

    bool try_knots(size_t knots, size_t width) {
        if (!is_smaller(knots, width)) return false;
        const CoarseScale scale = format_.coarse_scale(knots_.data());
        scale.encode(keys(), codes_);
        return !is_crowded(scale);
    }

    bool is_crowded(const CoarseScale& scale) const {
        const auto count = static_cast<double>(count_);
        const double even_sharers = std::max(0.5, std::ldexp(count, -static_cast<int>(width_)));
        struct {
            uint16_t entries;
            uint16_t latest;
        } by_code[size_t{1} << kMaxCoarseWidth];
        std::memset(by_code, 0, sizeof(*by_code) << format_.width);
        size_t unequal_pairs = 0;
        for (size_t i = 0; i < count_; i++) {
            auto& code = by_code[codes_[i]];
            unequal_pairs += code.entries * static_cast<size_t>(keys_[code.latest] != keys_[i]);
            code.latest = static_cast<uint16_t>(i);
            if (++code.entries > kMaxEntriesPerCode && !scale.is_knot(codes_[i])) return true;
        }
        return 2 * static_cast<double>(unequal_pairs) > kMaxCrowding * even_sharers * count;
    }

    size_t drop_equal_knots(size_t segments) {
        return static_cast<size_t>(std::unique(knots_.begin(), knots_.begin() + segments + 1) -
                                   knots_.begin());
    }

    bool try_even_scale() {
        knots_[0] = range_.lo;
        knots_[1] = range_.hi;
        return try_knots(2, width_);
    }

    // If every value can be a knot, the codes are exact.
    bool try_every_value() {
        constexpr size_t kSlots = 4 * std::bit_floor(kMaxKnots);
        const size_t limit = std::min(kMaxKnots, count_ / 16);
        uint8_t knot_in[kSlots] = {};  // from 1
        size_t knots = 0;
        for (const Key key : keys()) {
            size_t slot = mix_bits(key) % kSlots;
            while (knot_in[slot] != 0 && knots_[knot_in[slot] - 1] != key)
                slot = (slot + 1) % kSlots;
            if (knot_in[slot] != 0) continue;
            if (knots == limit) return false;
            knots_[knots++] = key;
            knot_in[slot] = static_cast<uint8_t>(knots);
        }
        std::sort(knots_.begin(), knots_.begin() + knots);
        return try_knots(knots, std::bit_width(2 * (knots - 1)));
    }

    // The knots are closer in rank towards the ends, where values thin out.
    bool try_sampled_knots() {
        Key sample[kSampledKeys];
        for (size_t i = 0; i < kSampledKeys; i++) sample[i] = keys_[i * count_ / kSampledKeys];
        std::sort(sample, sample + kSampledKeys);
        for (size_t i = 0; i <= kSampledSegments; i++) {
            const double t = static_cast<double>(i) / kSampledSegments;
            knots_[i] = sample[static_cast<size_t>(t * t * (3 - 2 * t) * (kSampledKeys - 1))];
        }
        knots_[0] = range_.lo;
        knots_[kSampledSegments] = range_.hi;
        const size_t knots = drop_equal_knots(kSampledSegments);
        return try_knots(knots, width_) || try_knots(knots, widest());
    }

    bool try_ranked_knots() {
        Key sorted[kMaxPageEntries];
        std::memcpy(sorted, keys_, keys().size_bytes());
        std::sort(sorted, sorted + count_);
        for (size_t i = 0; i <= kRankedSegments; i++)
            knots_[i] = sorted[i * (count_ - 1) / kRankedSegments];
        return try_knots(drop_equal_knots(kRankedSegments), widest());
    }

    std::span<const Entry> entries_;
    int axis_;
    AxisKind kind_;
    size_t width_;
    ColumnFormat format_{};
    std::optional<ColumnFormat> exact_;
    size_t least_exact_words_ = 0;
    KeyRange range_{};
    size_t count_ = 0;
    Key keys_[kMaxPageEntries];  // without the NULLs
    uint16_t codes_[kMaxPageEntries];
    std::array<Key, kMaxKnots> knots_;
};

}  // namespace

ColumnFormat ColumnFormat::choose_coarse(std::span<const Entry> entries, int axis, AxisKind kind,
                                         size_t width, CoarseCodes& out) {
    return CoarseChooser(entries, axis, kind, width).choose(out);
}

void encode_coarse_column(const ColumnFormat& format, const CoarseCodes& coded,
                          const Entry* entries, Positions order, int axis, Word* words) {
    const size_t count = order.size();
    for (size_t i = 0; i < count && format.has_nulls != 0; i++) {
        if (entries[order[i]].is_null(axis)) set_bit(words, i);
    }
    std::copy_n(coded.knots.begin(), format.knots, words + format.knots_at(count));
    Word* packed = words + format.codes_at(count);
    const size_t width = format.width;
    for (size_t i = 0; i < count; i++) pack_code(packed, width, i, coded.codes[order[i]]);
}

}  // namespace range3d
