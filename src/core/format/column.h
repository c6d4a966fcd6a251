// A column holds one axis of a data page.
//
// In an exact column a key becomes a number, by itself, by folding at zero, or by scaling a short
// decimal. That is stored as a code, (number - base) / step. Keys that have no number are listed as
// exceptions. A coarse column has knots instead, and the codes of a CoarseScale.
//
//   | NULL bitmap, if any | exception keys | their positions, 16 bits each | knots | packed codes |
#pragma once

#include "core/base/vec.h"
#include "core/format/bit_packing.h"
#include "core/format/coarse_scale.h"
#include "core/format/zero_fold.h"

namespace range3d {

constexpr size_t kMaxPageEntries = 2048;

// What choosing a coarse format has found, kept for writing it.
struct CoarseCodes {
    Vec<Key> knots;
    Vec<uint16_t> codes;  // of the entries in their given order
};

struct ColumnFormat {
    // Values of `scale`. Any smaller one is a count of decimal digits.
    static constexpr uint8_t kMaxDigits = 15;
    static constexpr uint8_t kKeys = 16;        // the key is the number
    static constexpr uint8_t kFiniteKeys = 17;  // likewise, but a timestamp's infinities have none
    static constexpr uint8_t kFoldedKeys = 18;  // see ZeroFold
    static constexpr uint8_t kCoarseIntegers = 19;
    static constexpr uint8_t kCoarseFloats = 20;

    uint64_t base;
    uint64_t step;
    uint16_t exceptions;
    uint8_t width;
    uint8_t scale;
    uint8_t has_nulls;
    uint8_t knots;
    uint16_t fold_exponent;

    // The smallest exact format for one axis of at most kMaxPageEntries entries.
    static ColumnFormat choose(std::span<const Entry> entries, int axis, AxisKind kind);

    // A coarse format of about `width` bits if that is smaller, and no code stands for many
    // entries. Otherwise an exact one.
    static ColumnFormat choose_coarse(std::span<const Entry> entries, int axis, AxisKind kind,
                                      size_t width, CoarseCodes& out);

    bool is_coarse() const { return scale >= kCoarseIntegers; }
    CoarseScale coarse_scale(const Key* knot_keys) const {
        return {{knot_keys, knots},
                width,
                scale == kCoarseFloats ? AxisKind::kFloat : AxisKind::kInteger};
    }

    bool valid() const {
        if (is_coarse())
            return scale <= kCoarseFloats && exceptions == 0 && CoarseScale::is_valid(knots, width);
        return width <= kWordBits && step > 0 && fold_exponent <= ZeroFold::kMaxExponent;
    }

    size_t exception_keys_at(size_t count) const {
        return has_nulls != 0 ? words_for_bits(count) : 0;
    }
    size_t exception_positions_at(size_t count) const {
        return exception_keys_at(count) + exceptions;
    }
    size_t knots_at(size_t count) const {
        return exception_positions_at(count) + words_of<uint16_t>(exceptions);
    }
    size_t codes_at(size_t count) const { return knots_at(count) + knots; }
    size_t words(size_t count) const { return codes_at(count) + packed_words(count, width); }
};

// These write entries[order[0]], entries[order[1]] and so on to zeroed words.
void encode_column(const ColumnFormat& format, const Entry* entries, Positions order, int axis,
                   Word* words);
void encode_coarse_column(const ColumnFormat& format, const CoarseCodes& coded,
                          const Entry* entries, Positions order, int axis, Word* words);

// Which entries a filter keeps where their codes leave it open.
enum class Doubt : uint8_t { kKeep, kDrop };

// Stays within format.words(count) whatever the words hold.
class ColumnReader {
public:
    ColumnReader(const ColumnFormat& format, const Word* words, size_t count, int axis);

    // Clears the bit of each entry that fails the query on this axis. The caller may know from
    // the page's bounding box that every key is in range.
    void filter(const Query& query, bool all_in_range, Doubt doubt, Word* bitmap) const;

    // Sets this axis's key and NULL flag in one entry for each position. A coarse column gives a
    // code in place of the key.
    void decode(Positions positions, Entry* out) const;

    // These take entries as decode() gives them.
    void keys_of(std::span<const Entry> decoded, KeyRange* cells) const;
    bool stands_for(const Entry& decoded, const Entry& entry) const;

    bool knots_ascend() const { return std::is_sorted(knots_, knots_ + format_.knots); }

private:
    void filter_coarse(Key lo, Key hi, Doubt doubt, Word* bitmap) const;
    void filter_values(Key lo, Key hi, Word* bitmap) const;

    const ColumnFormat& format_;
    size_t count_;
    int axis_;
    const Word* nulls_;
    const Key* exception_keys_;
    const uint16_t* exception_positions_;
    const Key* knots_;
    const Word* codes_;
};

}  // namespace range3d
