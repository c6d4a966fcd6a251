#include "core/format/row_list.h"

namespace range3d {
namespace {

constexpr size_t kMaxBucketsPerEntry = 2;

// Squeezes out the offsets that no row of the page uses.
class RowNumbering {
public:
    explicit RowNumbering(const RowListFormat& format)
        : first_block_(format.first_block),
          rows_per_block_(format.rows_per_block()),
          reciprocal_(UINT64_MAX / rows_per_block_ + 1) {}

    uint64_t number_of(RowId row) const {
        return ((row >> kRowOffsetBits) - first_block_) * rows_per_block_ +
               (row & low_bits(kRowOffsetBits));
    }

    // The product is the exact quotient for a dividend of 48 bits and a divisor of 16.
    RowId row_of(uint64_t number) const {
        const auto block = static_cast<uint64_t>(__uint128_t{number} * reciprocal_ >> kWordBits);
        return ((block + first_block_) << kRowOffsetBits | (number - block * rows_per_block_)) &
               low_bits(kRowBits);
    }

private:
    uint64_t first_block_;
    uint64_t rows_per_block_;
    uint64_t reciprocal_;
};

uint8_t code_for_offsets(uint64_t greatest) {
    const uint64_t half = greatest / 2 + 1;
    const bool is_spelled_out = half > kRowOffsetBits && half <= UINT8_MAX;
    return static_cast<uint8_t>(is_spelled_out ? half : std::bit_width(greatest | 1));
}

}  // namespace

RowListFormat RowListFormat::choose(std::span<const Entry> entries) {
    RowId lowest = ~RowId{0};
    RowId highest = 0;
    RowId greatest_offset = 0;
    for (const Entry& entry : entries) {
        lowest = std::min(lowest, entry.row());
        highest = std::max(highest, entry.row());
        greatest_offset = std::max(greatest_offset, entry.row() & low_bits(kRowOffsetBits));
    }

    RowListFormat format{};
    format.first_block = static_cast<uint32_t>(lowest >> kRowOffsetBits);
    format.offset_code = code_for_offsets(greatest_offset);
    const uint64_t last = RowNumbering(format).number_of(highest);
    format.lower_width =
        static_cast<uint8_t>(std::bit_width(last / (kMaxBucketsPerEntry * entries.size())));
    format.buckets = static_cast<uint16_t>((last >> format.lower_width) + 1);
    return format;
}

void encode_rows(const RowListFormat& stored_format, std::span<const Entry> entries,
                 uint16_t* order, Word* words) {
    const RowListFormat format = stored_format;
    const RowNumbering numbering(format);
    uint16_t next_position[kMaxBucketsPerEntry * kMaxPageEntries + 1];
    std::fill_n(next_position, format.buckets + 1, 0);
    for (const Entry& entry : entries) {
        next_position[(numbering.number_of(entry.row()) >> format.lower_width) + 1]++;
    }
    for (size_t bucket = 1; bucket < format.buckets; bucket++) {
        next_position[bucket] += next_position[bucket - 1];
    }

    Word* lower = words + format.bitmap_words(entries.size());
    for (size_t i = 0; i < entries.size(); i++) {
        const uint64_t number = numbering.number_of(entries[i].row());
        const size_t bucket = number >> format.lower_width;
        const size_t position = next_position[bucket]++;
        order[position] = static_cast<uint16_t>(i);
        set_bit(words, position + bucket);
        pack_code(lower, format.lower_width, position, number & low_bits(format.lower_width));
    }
}

bool decode_rows(const RowListFormat& stored_format, const Word* words, size_t count,
                 Positions positions, Entry* out) {
    if (positions.empty()) return true;
    const RowListFormat format = stored_format;
    const RowNumbering numbering(format);
    const size_t bitmap_words = format.bitmap_words(count);

    // Finding every entry's bit up to the last one wanted is quicker than branching to skip some.
    uint32_t bit_of[kMaxPageEntries + kWordBits];
    size_t found = 0;
    for (size_t word = 0; found <= positions.back(); word++) {
        if (word == bitmap_words) return false;
        for (Word bits = words[word]; bits != 0; bits &= bits - 1) {
            bit_of[found++] = static_cast<uint32_t>(word * kWordBits + std::countr_zero(bits));
        }
    }

    uint64_t lower[kMaxPageEntries];
    unpack_codes(words + bitmap_words, format.lower_width, positions, lower);
    for (size_t i = 0; i < positions.size(); i++) {
        const uint64_t bucket = bit_of[positions[i]] - positions[i];
        out[i].tag = numbering.row_of(bucket << format.lower_width | lower[i]);
    }
    return true;
}

std::optional<uint16_t> find_row(const RowListFormat& format, const Word* words, size_t count,
                                 RowId row) {
    const RowNumbering numbering(format);
    const uint64_t number = numbering.number_of(row);
    const uint64_t bucket = number >> format.lower_width;
    if (bucket >= format.buckets || numbering.row_of(number) != row) return std::nullopt;

    // The bucket's entries follow as many zeros as there are buckets before it.
    const size_t bitmap_words = format.bitmap_words(count);
    size_t bit = 0;
    for (size_t word = 0, zeros_left = bucket; zeros_left > 0; word++) {
        if (word == bitmap_words) return std::nullopt;
        Word zeros = ~words[word];
        const auto in_word = static_cast<size_t>(std::popcount(zeros));
        if (in_word < zeros_left) {
            zeros_left -= in_word;
            continue;
        }
        while (--zeros_left > 0) zeros &= zeros - 1;
        bit = word * kWordBits + std::countr_zero(zeros) + 1;
    }
    for (; bit - bucket < count && test_bit(words, bit); bit++) {
        if (unpack_code(words + bitmap_words, format.lower_width, bit - bucket) ==
            (number & low_bits(format.lower_width))) {
            return static_cast<uint16_t>(bit - bucket);
        }
    }
    return std::nullopt;
}

}  // namespace range3d
