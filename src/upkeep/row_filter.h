// A RowFilter is a set of rows in bounded memory, which may claim to hold others too.
#pragma once

#include "core/base/vec.h"
#include "core/format/bit_packing.h"

namespace range3d {

// Rows that are near in the table have near bits, as a page lists its rows in that order.
// PostgreSQL's Bloom filter would take a megabyte and several cache misses for each.
class RowFilter {
public:
    void reset(uint64_t possible_rows, size_t max_bytes) {
        const uint64_t wanted = std::bit_ceil(words_for_bits(4 * possible_rows + 1));
        words_.assign(std::min<uint64_t>(wanted, std::bit_floor(max_bytes / sizeof(Word))), 0);
    }

    void add(RowId row) { set_bit(words_.data(), bit_of(row)); }
    bool may_hold(RowId row) const { return test_bit(words_.data(), bit_of(row)); }

private:
    size_t bit_of(RowId row) const {
        constexpr uint64_t kBitsPerBlock = 293;  // a prime just above the rows of an 8 kB page
        const uint64_t place =
            (row >> kRowOffsetBits) * kBitsPerBlock + (row & low_bits(kRowOffsetBits));
        return place & (words_.size() * kWordBits - 1);
    }

    Vec<Word> words_;
};

}  // namespace range3d
