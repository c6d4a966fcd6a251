// A digest tells whether two collections hold the same entries, in any order and in constant
// memory.
#pragma once

#include "core/base/entry.h"

namespace range3d {

// Every bit of the input changes about half of the output's.
constexpr uint64_t mix_bits(uint64_t n) {
    n = (n ^ n >> 32) * 0x9E3779B97F4A7C15;
    n = (n ^ n >> 29) * 0xD6E8FEB86659FD93;
    return n ^ n >> 32;
}

struct EntryDigest {
    struct Sum {
        uint64_t count = 0;
        uint64_t hash = 0;

        bool operator==(const Sum&) const = default;
    };

    Sum all;
    Sum live;

    EntryDigest() = default;
    EntryDigest(const Entry& entry, bool is_live) : all{1, mix_bits(entry.tag + 1)} {
        for (const Key key : entry.key) all.hash = mix_bits(all.hash + key);
        if (is_live) live = all;
    }

    void add(const EntryDigest& other) {
        all = {all.count + other.all.count, all.hash + other.all.hash};
        live = {live.count + other.live.count, live.hash + other.live.hash};
    }
};

}  // namespace range3d
