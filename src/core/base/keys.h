// The core sees coordinates only as 64-bit keys, which keep their order.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>

namespace range3d {

using Key = uint64_t;

constexpr int kAxes = 3;
constexpr int kX = 0;
constexpr int kY = 1;
constexpr int kZ = 2;

constexpr Key kMaxKey = ~Key{0};
constexpr Key kSignBit = Key{1} << 63;

// Closed at both ends.
struct KeyRange {
    Key lo;
    Key hi;
};

// What an axis's keys stand for. Only compression and distances depend on it.
enum class AxisKind : uint8_t { kInteger, kFloat };
using AxisKinds = std::array<AxisKind, kAxes>;

constexpr Key integer_key(int64_t value) {
    return static_cast<Key>(value) ^ kSignBit;
}

constexpr int64_t integer_of(Key key) {
    return static_cast<int64_t>(key ^ kSignBit);
}

// The usual sign-flipping map puts negative NaNs below -Infinity. Subtracting their number wraps
// them to the top, so every NaN sorts above +Infinity and every bit pattern keeps its own key.
constexpr Key kNegativeNaNs = (Key{1} << 52) - 1;

constexpr Key float_key(double value) {
    const auto bits = std::bit_cast<Key>(value);
    return ((bits & kSignBit) != 0 ? ~bits : bits | kSignBit) - kNegativeNaNs;
}

constexpr double float_of(Key key) {
    const Key ordered = key + kNegativeNaNs;
    return std::bit_cast<double>((ordered & kSignBit) != 0 ? ordered ^ kSignBit : ~ordered);
}

constexpr Key kInfinityKey = float_key(__builtin_inf());

// float8 counts both zeros as one value and all NaNs as one, so a value spans a range of keys.
constexpr Key first_equal_key(double value) {
    if (value != value) return kInfinityKey + 1;
    return float_key(value == 0 ? -0.0 : value);
}

constexpr Key last_equal_key(double value) {
    if (value != value) return kMaxKey;
    return float_key(value == 0 ? 0.0 : value);
}

// How many of the ascending keys are at most this one. Unlike std::upper_bound, it does not branch.
inline size_t count_up_to(Key key, std::span<const Key> keys) {
    if (keys.empty()) return 0;
    const Key* base = keys.data();
    for (size_t length = keys.size(); length > 1; length -= length / 2) {
        base += base[length / 2] <= key ? length / 2 : 0;
    }
    return static_cast<size_t>(base - keys.data()) + (*base <= key ? 1 : 0);
}

}  // namespace range3d
