// Doubles that are short decimals are stored as integers. Surveys, sensors and prices are mostly
// such.
#pragma once

#include <cmath>
#include <optional>

#include "core/base/keys.h"

namespace range3d {

class DecimalScale {
public:
    explicit DecimalScale(int digits) : factor_(kPowersOfTen[digits]) {}

    Key key_of(int64_t units) const { return float_key(static_cast<double>(units) / factor_); }

    bool in_range(Key key) const { return std::fabs(float_of(key) * factor_) < kLimit; }

    // Only where key_of() gives the very same bits back.
    std::optional<int64_t> units_of(Key key) const {
        if (!in_range(key)) return std::nullopt;
        const int64_t units = nearest_units(key);
        if (key_of(units) != key) return std::nullopt;
        return units;
    }

    // The key must be in range.
    int64_t nearest_units(Key key) const {
        return static_cast<int64_t>(float_of(key) * factor_ + kRounder - kRounder);
    }

    // The fewest units whose key is at least this one; past all that are stored if none is.
    int64_t first_units_from(Key key) const {
        if (!in_range(key)) {
            const auto beyond = static_cast<int64_t>(2 * kLimit);
            return key < float_key(0) ? -beyond : beyond;
        }
        int64_t units = nearest_units(key) - 1;
        while (key_of(units) < key) units++;
        return units;
    }

private:
    // Adding this leaves no bits for a fraction, which rounds without a library call.
    static constexpr double kRounder = 0x1.8p52;
    static constexpr double kLimit = 0x1p51;
    static constexpr double kPowersOfTen[] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                              1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};

    double factor_;
};

}  // namespace range3d
