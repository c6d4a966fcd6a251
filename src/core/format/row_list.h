// The row ids of a data page are Elias-Fano coded.
//
// The order of a page's entries is free, so it is spent on the rows: sorted by their upper bits,
// these take about two bits an entry. Entry i in bucket b sets bit i + b of the bucket bitmap.
//
//   | bucket bitmap | packed lower bits |
#pragma once

#include <optional>

#include "core/format/column.h"

namespace range3d {

struct RowListFormat {
    uint32_t first_block;
    uint16_t buckets;
    uint8_t offset_code;
    uint8_t lower_width;

    static RowListFormat choose(std::span<const Entry> entries);

    // A row is numbered as if each block had this many. A small code is a count of bits.
    uint64_t rows_per_block() const {
        return offset_code <= kRowOffsetBits ? uint64_t{1} << offset_code : 2 * offset_code;
    }

    bool valid() const { return lower_width <= kRowBits; }
    size_t bitmap_words(size_t count) const { return words_for_bits(count + buckets); }
    size_t words(size_t count) const {
        return bitmap_words(count) + packed_words(count, lower_width);
    }
};

// Writes to zeroed words, and sets `order` to the order in which the entries are stored.
void encode_rows(const RowListFormat& format, std::span<const Entry> entries, uint16_t* order,
                 Word* words);

// Sets the tag of one entry for each position. False if the list is damaged.
bool decode_rows(const RowListFormat& format, const Word* words, size_t count, Positions positions,
                 Entry* out);

// The position of the row, if the list has it.
std::optional<uint16_t> find_row(const RowListFormat& format, const Word* words, size_t count,
                                 RowId row);

}  // namespace range3d
