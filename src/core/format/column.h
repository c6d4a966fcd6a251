// One axis of a data page.
//
// A key becomes a number, by itself, by folding at zero, or by scaling a short decimal. That is
// stored as a code, (number - base) / step. Keys that have no number are listed as exceptions.
//
//   | NULL bitmap, if any | exception keys | exception positions, 16 bits each | packed codes |
#pragma once

#include "core/format/bit_packing.h"
#include "core/format/zero_fold.h"

namespace range3d {

constexpr size_t kMaxPageEntries = 2048;

struct ColumnFormat {
    // Values of `scale`. Any smaller one is a count of decimal digits.
    static constexpr uint8_t kMaxDigits = 15;
    static constexpr uint8_t kKeys = 16;        // the key is the number
    static constexpr uint8_t kFiniteKeys = 17;  // likewise, but a timestamp's infinities have none
    static constexpr uint8_t kFoldedKeys = 18;  // see ZeroFold

    uint64_t base;
    uint64_t step;
    uint16_t exceptions;
    uint8_t width;
    uint8_t scale;
    uint8_t has_nulls;
    uint8_t unused;
    uint16_t fold_exponent;

    // The smallest format for one axis of at most kMaxPageEntries entries.
    static ColumnFormat choose(std::span<const Entry> entries, int axis, AxisKind kind);

    bool valid() const {
        return width <= kWordBits && scale <= kFoldedKeys && step > 0 &&
               fold_exponent <= ZeroFold::kMaxExponent;
    }

    size_t exception_keys_at(size_t count) const {
        return has_nulls != 0 ? words_for_bits(count) : 0;
    }
    size_t exception_positions_at(size_t count) const {
        return exception_keys_at(count) + exceptions;
    }
    size_t codes_at(size_t count) const {
        return exception_positions_at(count) + words_of<uint16_t>(exceptions);
    }
    size_t words(size_t count) const { return codes_at(count) + packed_words(count, width); }
};

// Writes entries[order[0]], entries[order[1]] and so on to zeroed words.
void encode_column(const ColumnFormat& format, const Entry* entries, Positions order, int axis,
                   Word* words);

// Stays within format.words(count) whatever the words hold.
class ColumnReader {
public:
    ColumnReader(const ColumnFormat& format, const Word* words, size_t count, int axis);

    // Clears the bit of each entry that fails the query on this axis. The caller may know from
    // the page's bounding box that every key is in range.
    void filter(const Query& query, bool all_in_range, Word* bitmap) const;

    // Sets this axis's key and NULL flag in one entry for each position.
    void decode(Positions positions, Entry* out) const;

private:
    void filter_values(Key lo, Key hi, Word* bitmap) const;

    const ColumnFormat& format_;
    size_t count_;
    int axis_;
    const Word* nulls_;
    const Key* exception_keys_;
    const uint16_t* exception_positions_;
    const Word* codes_;
};

}  // namespace range3d
