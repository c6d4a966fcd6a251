// An axis's quantiles turn a range of keys into a share of the entries.
#pragma once

#include <algorithm>
#include <span>

#include "core/base/keys.h"

namespace range3d {

class Quantiles {
public:
    // At least two keys, evenly spaced in rank from the least to the greatest.
    Quantiles(std::span<const Key> keys, AxisKind kind) : keys_(keys), kind_(kind) {}

    std::span<const Key> keys() const { return keys_; }

    // From 0 to 1.
    double share(Key lo, Key hi) const {
        const double first = rank(std::lower_bound(begin(), end(), lo), lo);
        const double last = rank(std::upper_bound(begin(), end(), hi), hi);
        return std::max(0.0, last - first);
    }

private:
    const Key* begin() const { return keys_.data(); }
    const Key* end() const { return keys_.data() + keys_.size(); }

    double rank(const Key* above, Key key) const {
        if (above == begin()) return 0;
        if (above == end()) return 1;
        const Key below = above[-1];
        double fraction =
            kind_ == AxisKind::kFloat
                ? (float_of(key) - float_of(below)) / (float_of(*above) - float_of(below))
                : static_cast<double>(key - below) / static_cast<double>(*above - below);
        // Beside an infinity or a NaN there is nothing to interpolate.
        if (!(fraction >= 0 && fraction <= 1)) fraction = 0.5;
        return (static_cast<double>(above - begin() - 1) + fraction) /
               static_cast<double>(keys_.size() - 1);
    }

    std::span<const Key> keys_;
    AxisKind kind_;
};

}  // namespace range3d
