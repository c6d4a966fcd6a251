// The filter kernel. Highway compiles this file once for each instruction set.
#include "core/bit_packing.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/bit_packing.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace range3d::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

void filter_codes(const Word* words, size_t width, size_t count, uint64_t lo, uint64_t hi,
                  Word* bitmap) {
    const hn::CappedTag<uint64_t, kLanes> tag;
    const size_t step = hn::Lanes(tag);
    const auto code_mask = hn::Set(tag, low_bits(width));
    const auto first = hn::Set(tag, lo);
    const auto extent = hn::Set(tag, hi - lo);

    for (size_t start = 0; start < count; start += kWordBits) {
        if (bitmap[start / kWordBits] == 0) continue;
        const size_t length = std::min(kWordBits, count - start);
        size_t bit = start / kLanes * width;
        Word outside = 0;
        for (size_t i = 0; i < length; i += kLanes, bit += width) {
            const size_t shift = bit % kWordBits;
            const Word* row = words + bit / kWordBits * kLanes;
            const Word* next_row = row + (shift + width > kWordBits ? kLanes : 0);
            for (size_t lane = 0; lane < kLanes; lane += step) {
                const auto head =
                    hn::ShiftRightSame(hn::LoadU(tag, row + lane), static_cast<int>(shift));
                const auto tail =
                    hn::ShiftLeftSame(hn::ShiftLeft<1>(hn::LoadU(tag, next_row + lane)),
                                      static_cast<int>(kWordBits - 1 - shift));
                const auto codes = hn::And(hn::Or(head, tail), code_mask);
                uint8_t lanes_outside[sizeof(Word)];
                hn::StoreMaskBits(tag, hn::Gt(hn::Sub(codes, first), extent), lanes_outside);
                outside |= Word{lanes_outside[0]} << (i + lane);
            }
        }
        bitmap[start / kWordBits] &= ~outside;
    }
}

}  // namespace range3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace range3d {

HWY_EXPORT(filter_codes);

void keep_codes_in_range(const Word* words, size_t width, size_t count, uint64_t lo, uint64_t hi,
                         Word* bitmap) {
    if (lo > hi || lo > low_bits(width)) {
        std::fill_n(bitmap, words_for_bits(count), 0);
    } else if (width > 0) {
        HWY_DYNAMIC_DISPATCH(filter_codes)(words, width, count, lo, hi, bitmap);
    }
}

}  // namespace range3d
#endif
