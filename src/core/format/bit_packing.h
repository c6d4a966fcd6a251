// These read and write bitmaps, and arrays of fixed-width codes.
//
// Codes are dealt to four lanes in turn. Each lane is a bit stream, and the lanes' words are
// interleaved, so a vector load and one shift yield four consecutive codes at any width:
//
//   word:   0        1        2        3        4 ...
//   codes:  0 4 8    1 5 9    2 6 10   3 7 11   8 12 16 ...
#pragma once

#include <bit>

#include "core/base/pages.h"

namespace range3d {

constexpr size_t kLanes = 4;

constexpr Word low_bits(size_t count) {
    return count >= kWordBits ? ~Word{0} : (Word{1} << count) - 1;
}

inline bool test_bit(const Word* bitmap, size_t bit) {
    return (bitmap[bit / kWordBits] >> (bit % kWordBits) & 1) != 0;
}

inline void set_bit(Word* bitmap, size_t bit) {
    bitmap[bit / kWordBits] |= Word{1} << (bit % kWordBits);
}

inline void clear_bit(Word* bitmap, size_t bit) {
    bitmap[bit / kWordBits] &= ~(Word{1} << (bit % kWordBits));
}

constexpr size_t packed_words(size_t count, size_t width) {
    return words_for_bits((count + kLanes - 1) / kLanes * width) * kLanes;
}

// The words must start out zero, and the code must fit the width.
inline void pack_code(Word* words, size_t width, size_t index, uint64_t code) {
    if (width == 0) return;
    const size_t bit = index / kLanes * width;
    const size_t shift = bit % kWordBits;
    Word* word = words + bit / kWordBits * kLanes + index % kLanes;
    word[0] |= code << shift;
    word[shift + width > kWordBits ? kLanes : 0] |= code >> 1 >> (kWordBits - 1 - shift);
}

inline uint64_t unpack_code(const Word* words, size_t width, size_t index) {
    if (width == 0) return 0;
    const size_t bit = index / kLanes * width;
    const size_t shift = bit % kWordBits;
    const Word* word = words + bit / kWordBits * kLanes + index % kLanes;
    const Word next = word[shift + width > kWordBits ? kLanes : 0];
    return (word[0] >> shift | next << 1 << (kWordBits - 1 - shift)) & low_bits(width);
}

// Positions of entries in a page, ascending.
using Positions = std::span<const uint16_t>;

// The baseline is what the compiler may assume, such as NEON on arm64.
enum class InstructionSet : uint8_t { kAvx512, kAvx2, kSse4, kBaseline };
constexpr InstructionSet kInstructionSets[] = {InstructionSet::kAvx512, InstructionSet::kAvx2,
                                               InstructionSet::kSse4, InstructionSet::kBaseline};

// The functions below run on the first set that the processor has, unless this chooses another.
// False if the processor lacks it.
bool use_instruction_set(InstructionSet set);

void unpack_codes(const Word* words, size_t width, Positions positions, uint64_t* out);

// Clears the bit of each code outside [lo, hi].
void keep_codes_in_range(const Word* words, size_t width, size_t count, uint64_t lo, uint64_t hi,
                         Word* bitmap);

}  // namespace range3d
