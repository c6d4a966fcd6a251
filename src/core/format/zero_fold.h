// Half of all float keys lie between -1 and 1, so a column with both signs would need 63 bits.
// Folding leaves out the magnitudes below a power of two that its values do not use.
#pragma once

#include <optional>

#include "core/base/keys.h"

namespace range3d {

class ZeroFold {
public:
    static constexpr uint16_t kMaxExponent = 0x7FE;

    static uint16_t exponent_of(Key key) {
        return static_cast<uint16_t>(std::bit_cast<uint64_t>(float_of(key)) >> 52 & 0x7FF);
    }

    // Leaves out the values whose exponent field is less than this.
    explicit ZeroFold(uint16_t exponent)
        : start_(float_key(0.0) - (Key{exponent} << 52)), length_(Key{exponent} << 53) {}

    std::optional<uint64_t> number_of(Key key) const {
        if (key - start_ < length_) return std::nullopt;
        return key - (key >= start_ ? length_ : 0);
    }

    Key key_of(uint64_t number) const { return number + (number >= start_ ? length_ : 0); }

    // The least number whose key is at least this one.
    uint64_t first_number_from(Key key) const { return number_of(key).value_or(start_); }

private:
    Key start_;
    Key length_;
};

}  // namespace range3d
