// The vector kernels. Highway compiles this file once for each instruction set.
#include "core/format/bit_packing.h"

#include <optional>
#include <utility>

#if !__has_include(<hwy/highway.h>)
#error "range3d needs Highway: install libhwy-dev on Debian or Ubuntu, or libhwy from conda-forge"
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/format/bit_packing.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace range3d::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

[[maybe_unused]] static void filter_codes(const Word* words, size_t width, size_t count,
                                          uint64_t lo, uint64_t hi, Word* bitmap) {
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

[[maybe_unused]] static void gather_codes(const Word* words, size_t width, Positions positions,
                                          uint64_t* out) {
    const hn::ScalableTag<uint64_t> tag;
    const hn::Rebind<uint32_t, decltype(tag)> half_tag;
    const hn::Rebind<uint16_t, decltype(tag)> position_tag;
    const hn::RebindToSigned<decltype(tag)> index_tag;
    const size_t step = hn::Lanes(tag);
    const auto last_bit = hn::Set(tag, kWordBits - 1);
    static_assert(kLanes == 1 << 2 && kWordBits == 1 << 6);

    size_t i = 0;
    for (; i + step <= positions.size(); i += step) {
        const auto position = hn::PromoteTo(half_tag, hn::LoadU(position_tag, &positions[i]));
        const auto lane = hn::And(hn::PromoteTo(tag, position), hn::Set(tag, kLanes - 1));
        const auto bit = hn::PromoteTo(
            tag,
            hn::Mul(hn::ShiftRight<2>(position), hn::Set(half_tag, static_cast<uint32_t>(width))));
        const auto end_bit = hn::Add(bit, hn::Set(tag, width - 1));
        const auto first_index = hn::Add(hn::ShiftLeft<2>(hn::ShiftRight<6>(bit)), lane);
        const auto last_index = hn::Add(hn::ShiftLeft<2>(hn::ShiftRight<6>(end_bit)), lane);
        const auto first = hn::GatherIndex(tag, words, hn::BitCast(index_tag, first_index));
        const auto last = hn::GatherIndex(tag, words, hn::BitCast(index_tag, last_index));
        const auto shift = hn::And(bit, last_bit);
        const auto head = hn::Shr(first, shift);
        const auto tail = hn::Shl(hn::ShiftLeft<1>(last), hn::Sub(last_bit, shift));
        hn::StoreU(hn::And(hn::Or(head, tail), hn::Set(tag, low_bits(width))), tag, out + i);
    }
    for (; i < positions.size(); i++) out[i] = unpack_code(words, width, positions[i]);
}

}  // namespace range3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace range3d {

namespace {

struct Kernels {
    decltype(&HWY_STATIC_DISPATCH(filter_codes)) filter;
    decltype(&HWY_STATIC_DISPATCH(gather_codes)) gather;
};

// Highway's own dispatch needs its shared library, which spends milliseconds on being loaded.
std::optional<Kernels> kernels_for(InstructionSet set) {
#if HWY_ARCH_X86
    __builtin_cpu_init();
    const bool has_sse4 = __builtin_cpu_supports("sse4.2");
    const bool has_avx2 = has_sse4 && __builtin_cpu_supports("avx2") &&
                          __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2") &&
                          __builtin_cpu_supports("fma");
    const bool has_avx512 =
        has_avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
        __builtin_cpu_supports("avx512cd") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512bw");
    // Each macro gives null if its target was not compiled.
    const std::pair<bool, Kernels> wide[] = {
        {has_avx512, {HWY_CHOOSE_AVX3(filter_codes), HWY_CHOOSE_AVX3(gather_codes)}},
        {has_avx2, {HWY_CHOOSE_AVX2(filter_codes), HWY_CHOOSE_AVX2(gather_codes)}},
        {has_sse4, {HWY_CHOOSE_SSE4(filter_codes), HWY_CHOOSE_SSE4(gather_codes)}}};
    if (set != InstructionSet::kBaseline) {
        const auto& [is_supported, kernels] = wide[static_cast<size_t>(set)];
        if (is_supported && kernels.filter != nullptr) return kernels;
    }
#endif
    if (set != InstructionSet::kBaseline) return std::nullopt;
    return Kernels{HWY_STATIC_DISPATCH(filter_codes), HWY_STATIC_DISPATCH(gather_codes)};
}

Kernels chosen = {};

const Kernels& kernels() {
    if (chosen.filter == nullptr) [[unlikely]] {
        for (const InstructionSet set : kInstructionSets) {
            if (use_instruction_set(set)) break;
        }
    }
    return chosen;
}

}  // namespace

bool use_instruction_set(InstructionSet set) {
    const std::optional<Kernels> found = kernels_for(set);
    if (found) chosen = *found;
    return found.has_value();
}

void unpack_codes(const Word* words, size_t width, Positions positions, uint64_t* out) {
    if (width == 0) {
        std::fill_n(out, positions.size(), 0);
    } else {
        kernels().gather(words, width, positions, out);
    }
}

void keep_codes_in_range(const Word* words, size_t width, size_t count, uint64_t lo, uint64_t hi,
                         Word* bitmap) {
    if (lo > hi || lo > low_bits(width)) {
        std::fill_n(bitmap, words_for_bits(count), 0);
    } else if (width > 0) {
        kernels().filter(words, width, count, lo, hi, bitmap);
    }
}

}  // namespace range3d
#endif
