#include "core/format/column.h"
#include "core/format/decimal.h"

namespace range3d {

ColumnReader::ColumnReader(const ColumnFormat& format, const Word* words, size_t count, int axis)
    : format_(format),
      count_(count),
      axis_(axis),
      nulls_(format.has_nulls != 0 ? words : nullptr),
      exception_keys_(words + format.exception_keys_at(count)),
      exception_positions_(
          reinterpret_cast<const uint16_t*>(words + format.exception_positions_at(count))),
      knots_(words + format.knots_at(count)),
      codes_(words + format.codes_at(count)) {}

void ColumnReader::filter(const Query& query, bool all_in_range, Doubt doubt, Word* bitmap) const {
    const size_t words = words_for_bits(count_);
    const Key lo = query.box.lo[axis_];
    const Key hi = query.box.hi[axis_];

    Word matching_nulls[words_for_bits(kMaxPageEntries)];
    if (nulls_ != nullptr) {
        const bool nulls_match = hi == kMaxKey && (query.must_have_value & axis_bit(axis_)) == 0;
        for (size_t i = 0; i < words; i++) {
            matching_nulls[i] = nulls_match ? bitmap[i] & nulls_[i] : 0;
            bitmap[i] &= ~nulls_[i];
        }
    }
    if ((query.must_be_null & axis_bit(axis_)) != 0) {
        std::fill_n(bitmap, words, 0);
    } else if (!all_in_range && format_.is_coarse()) {
        filter_coarse(lo, hi, doubt, bitmap);
    } else if (!all_in_range) {
        filter_values(lo, hi, bitmap);
    }
    if (nulls_ != nullptr) {
        for (size_t i = 0; i < words; i++) bitmap[i] |= matching_nulls[i];
    }
}

void ColumnReader::filter_coarse(Key lo, Key hi, Doubt doubt, Word* bitmap) const {
    const CoarseScale scale = format_.coarse_scale(knots_);
    const auto [first, last] =
        doubt == Doubt::kKeep ? scale.possible_codes(lo, hi) : scale.sure_codes(lo, hi);
    if (last < 0) {
        std::fill_n(bitmap, words_for_bits(count_), 0);
    } else {
        keep_codes_in_range(codes_, format_.width, count_, std::max<int64_t>(first, 0), last,
                            bitmap);
    }
}

// Translates the bounds to codes, so that nothing needs decoding.
void ColumnReader::filter_values(Key lo, Key hi, Word* bitmap) const {
    const size_t words = words_for_bits(count_);
    Word matching_exceptions[words_for_bits(kMaxPageEntries)];
    std::fill_n(matching_exceptions, words, 0);
    for (size_t i = 0; i < format_.exceptions; i++) {
        const size_t position = exception_positions_[i];
        if (position >= count_) continue;
        if (test_bit(bitmap, position) && lo <= exception_keys_[i] && exception_keys_[i] <= hi) {
            set_bit(matching_exceptions, position);
        }
        clear_bit(bitmap, position);
    }

    uint64_t first = lo;
    uint64_t last = hi;
    if (format_.scale <= ColumnFormat::kMaxDigits) {
        const DecimalScale decimal(format_.scale);
        first = integer_key(decimal.first_units_from(lo));
        last = hi == kMaxKey ? hi : integer_key(decimal.first_units_from(hi + 1) - 1);
    } else if (format_.scale == ColumnFormat::kFoldedKeys) {
        const ZeroFold fold(format_.fold_exponent);
        first = fold.first_number_from(lo);
        last = hi == kMaxKey ? hi : fold.first_number_from(hi + 1) - 1;
    }
    if (last < format_.base) {
        std::fill_n(bitmap, words, 0);
    } else {
        const uint64_t first_code =
            first <= format_.base ? 0 : (first - format_.base - 1) / format_.step + 1;
        const uint64_t last_code = (last - format_.base) / format_.step;
        keep_codes_in_range(codes_, format_.width, count_, first_code, last_code, bitmap);
    }
    for (size_t i = 0; i < words; i++) bitmap[i] |= matching_exceptions[i];
}

void ColumnReader::decode(Positions positions, Entry* out) const {
    const uint64_t base = format_.is_coarse() ? 0 : format_.base;
    const uint64_t step = format_.is_coarse() ? 1 : format_.step;
    const size_t count = positions.size();
    const int axis = axis_;

    uint64_t codes[kMaxPageEntries];
    unpack_codes(codes_, format_.width, positions, codes);
    for (size_t i = 0; i < count; i++) out[i].key[axis] = base + codes[i] * step;
    if (format_.scale <= ColumnFormat::kMaxDigits) {
        const DecimalScale decimal(format_.scale);
        for (size_t i = 0; i < count; i++) {
            out[i].key[axis] = decimal.key_of(integer_of(out[i].key[axis]));
        }
    } else if (format_.scale == ColumnFormat::kFoldedKeys) {
        const ZeroFold fold(format_.fold_exponent);
        for (size_t i = 0; i < count; i++) out[i].key[axis] = fold.key_of(out[i].key[axis]);
    }
    for (size_t i = 0, exception = 0; i < count && exception < format_.exceptions;) {
        if (exception_positions_[exception] < positions[i]) {
            exception++;
            continue;
        }
        if (exception_positions_[exception] == positions[i]) {
            out[i].key[axis] = exception_keys_[exception];
        }
        i++;
    }
    for (size_t i = 0; nulls_ != nullptr && i < count; i++) {
        if (!test_bit(nulls_, positions[i])) continue;
        out[i].key[axis] = kMaxKey;
        out[i].tag |= Entry::make_tag(0, axis_bit(axis));
    }
}

void ColumnReader::keys_of(std::span<const Entry> decoded, KeyRange* cells) const {
    for (size_t i = 0; i < decoded.size(); i++)
        cells[i] = {decoded[i].key[axis_], decoded[i].key[axis_]};
    if (!format_.is_coarse()) return;
    format_.coarse_scale(knots_).decode({cells, decoded.size()});
    for (size_t i = 0; nulls_ != nullptr && i < decoded.size(); i++) {
        if (decoded[i].is_null(axis_)) cells[i] = {kMaxKey, kMaxKey};
    }
}

bool ColumnReader::stands_for(const Entry& decoded, const Entry& entry) const {
    if (decoded.is_null(axis_) != entry.is_null(axis_)) return false;
    const Key key = entry.key[axis_];
    if (!format_.is_coarse() || decoded.is_null(axis_)) return decoded.key[axis_] == key;
    return format_.coarse_scale(knots_).code_of(key) == static_cast<int64_t>(decoded.key[axis_]);
}

}  // namespace range3d
