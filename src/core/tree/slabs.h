// In both layouts, a node of the range tree on z divides its entries into slabs.
#pragma once

#include <span>

#include "core/base/keys.h"

namespace range3d {

// `starts` holds the z at which each slab after the first begins.
inline size_t slab_of(Key z, std::span<const Key> starts) {
    if (starts.empty()) return 0;
    const Key* base = starts.data();
    for (size_t length = starts.size(); length > 1; length -= length / 2) {
        base += base[length / 2] <= z ? length / 2 : 0;
    }
    return static_cast<size_t>(base - starts.data()) + (*base <= z ? 1 : 0);
}

}  // namespace range3d
