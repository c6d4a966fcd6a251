// Packed codes and their kernels. Buffers have their exact size, so that ASan sees an overrun.
#include "core/format/bit_packing.h"

#include <gtest/gtest.h>

#include "support/datasets.h"

namespace range3d::testing {
namespace {

constexpr size_t kCounts[] = {1, 2, 3, 4, 5, 63, 64, 65, 127, 255, 256, 257, 341, 2048};

struct Packed {
    Packed(Random& random, size_t width, size_t count) : words(packed_words(count, width)) {
        for (size_t i = 0; i < count; i++) {
            const uint64_t edge = random.one_in(2) ? 0 : ~uint64_t{0};
            codes.push_back((random.one_in(4) ? edge : random.bits()) & low_bits(width));
            pack_code(words.data(), width, i, codes[i]);
        }
    }

    std::vector<uint64_t> codes;
    std::vector<Word> words;
};

TEST(BitPacking, RoundTripsAtEveryWidth) {
    Random random(1);
    for (size_t width = 0; width <= kWordBits; width++) {
        for (const size_t count : kCounts) {
            const Packed packed(random, width, count);
            for (size_t i = 0; i < count; i++) {
                ASSERT_EQ(unpack_code(packed.words.data(), width, i), packed.codes[i])
                    << "code " << i << " of " << count << " at width " << width;
            }
            // At most a word a lane is wasted, and a code for each lane but one.
            EXPECT_LT(packed.words.size() * kWordBits, (count + kLanes) * width + 4 * kWordBits);
        }
    }
}

uint64_t random_bound(Random& random, const Packed& packed) {
    if (random.one_in(8)) return random.bits() >> random.below(kWordBits);
    return packed.codes[random.below(packed.codes.size())] + random.below(3) - 1;
}

// Every target gets the same cases, so targets that equal the loop equal each other.
void expect_filter_equals_plain_loop() {
    Random random(1);
    for (size_t width = 0; width <= kWordBits; width++) {
        for (const size_t count : kCounts) {
            const Packed packed(random, width, count);
            for (int round = 0; round < 8; round++) {
                uint64_t lo = random_bound(random, packed);
                uint64_t hi = random_bound(random, packed);
                if (lo > hi && round > 0) std::swap(lo, hi);

                std::vector<Word> bitmap(words_for_bits(count));
                std::vector<Word> expected(bitmap);
                for (size_t i = 0; i < count; i++) {
                    const bool in_skipped_word = round == 1 && i / kWordBits % 2 == 0;
                    if (in_skipped_word || (round == 2 && random.one_in(2))) continue;
                    set_bit(bitmap.data(), i);
                    if (lo <= packed.codes[i] && packed.codes[i] <= hi) set_bit(expected.data(), i);
                }
                keep_codes_in_range(packed.words.data(), width, count, lo, hi, bitmap.data());
                ASSERT_EQ(bitmap, expected)
                    << count << " codes of width " << width << " in " << lo << " to " << hi;
            }
        }
    }
}

void expect_unpacking_equals_plain_loop() {
    Random random(1);
    for (size_t width = 0; width <= kWordBits; width++) {
        for (const size_t count : kCounts) {
            const Packed packed(random, width, count);
            std::vector<uint16_t> positions;
            std::vector<uint64_t> expected;
            for (size_t i = 0; i < count; i++) {
                if (i + 1 < count && random.one_in(3)) continue;
                positions.push_back(static_cast<uint16_t>(i));
                expected.push_back(packed.codes[i]);
            }
            std::vector<uint64_t> codes(positions.size());
            unpack_codes(packed.words.data(), width, positions, codes.data());
            ASSERT_EQ(codes, expected) << count << " codes of width " << width;
        }
    }
}

TEST(Kernels, EqualPlainLoopsOnEveryTarget) {
    for (const InstructionSet set : kInstructionSets) {
        if (!use_instruction_set(set)) continue;
        SCOPED_TRACE(static_cast<int>(set));
        expect_filter_equals_plain_loop();
        expect_unpacking_equals_plain_loop();
    }
    EXPECT_TRUE(use_instruction_set(InstructionSet::kBaseline));
}

}  // namespace
}  // namespace range3d::testing
