#include "core/format/coarse_scale.h"

#include <algorithm>
#include <cmath>

namespace range3d {

// The keys from one knot up to the next. Floats are divided by value, as their keys crowd around
// zero, unless the distance between the knots is no ordinary number.
class CoarseScale::Segment {
public:
    Segment() = default;
    Segment(Key start, Key end, uint32_t codes, AxisKind kind)
        : start_(start), origin_(float_of(start)), last_cell_(codes - 2) {
        const double length = float_of(end) - origin_;
        by_value_ = kind == AxisKind::kFloat && length > 0x1p-1000 && std::isfinite(length);
        cells_per_unit_ = (last_cell_ + 1) /
                          (by_value_ ? length : std::max(1.0, static_cast<double>(end - start)));
        units_per_cell_ = 1 / cells_per_unit_;
    }

    // Counted from the knot's. Branch-free where the outcome is hard to predict.
    uint32_t code_of(Key key) const {
        const double units =
            by_value_ ? float_of(key) - origin_ : static_cast<double>(key - start_);
        const double cell = std::min(last_cell_, std::fabs(units * cells_per_unit_));
        return (1 + static_cast<int32_t>(cell)) * static_cast<int32_t>(key != start_);
    }

    Key key_near(double cell) const {
        const double units = cell * units_per_cell_;
        return by_value_ ? float_key(origin_ + units)
                         : start_ + static_cast<Key>(std::clamp(units, 0.0, 0x1.fp63));
    }

private:
    Key start_;
    double origin_;
    double last_cell_;
    double cells_per_unit_;
    double units_per_cell_;
    bool by_value_;
};

CoarseScale::Segment CoarseScale::segment(size_t number) const {
    return {knots_[number], knots_[number + 1], segment_codes_, kind_};
}

int64_t CoarseScale::code_of(Key key) const {
    if (key < knots_.front()) return -1;
    const size_t number = count_up_to(key, knots_.subspan(1));
    const auto first = static_cast<int64_t>(number * segment_codes_);
    if (number == segments()) return first + (key > knots_.back() ? 1 : 0);
    return first + segment(number).code_of(key);
}

void CoarseScale::encode(std::span<const Key> keys, uint16_t* codes) const {
    Segment all[kMaxKnots];
    for (size_t i = 0; i < segments(); i++) all[i] = segment(i);
    all[segments()] = {knots_.back(), knots_.back(), segment_codes_, kind_};

    // As count_up_to(), but a step at a time for all keys, so that their loads overlap.
    std::fill_n(codes, keys.size(), 0);
    for (size_t length = knots_.size(); length > 1; length -= length / 2) {
        const size_t half = length / 2;
        const Key* upper = &knots_[half];
        for (size_t i = 0; i < keys.size(); i++) {
            codes[i] += half & -static_cast<size_t>(upper[codes[i]] <= keys[i]);
        }
    }
    const uint32_t segment_codes = segment_codes_;
    for (size_t i = 0; i < keys.size(); i++) {
        codes[i] = static_cast<uint16_t>(codes[i] * segment_codes + all[codes[i]].code_of(keys[i]));
    }
}

void CoarseScale::decode(std::span<KeyRange> cells) const {
    Segment all[kMaxKnots];
    for (size_t i = 0; i < segments(); i++) all[i] = segment(i);
    for (KeyRange& keys : cells) {
        const auto code = static_cast<uint32_t>(keys.lo);
        const uint32_t number = std::min(code / segment_codes_, segments());
        const uint32_t own = code % segment_codes_;
        keys = {knots_[number], knots_[number]};
        if (own == 0 || number == segments()) continue;

        // A guess on each side counts if its own code shows it to be outside.
        const Segment& within = all[number];
        const KeyRange ends = {knots_[number], knots_[number + 1]};
        const auto is_inner = [&](Key key) { return ends.lo < key && key < ends.hi; };
        const Key before = within.key_near(own - 1.1);
        const Key after = within.key_near(own + 0.1);
        keys = {is_inner(before) && within.code_of(before) < own ? before : ends.lo,
                is_inner(after) && within.code_of(after) > own ? after : ends.hi};
    }
}

}  // namespace range3d
