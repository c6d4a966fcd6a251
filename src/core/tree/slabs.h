// In both layouts, a node of the range tree on z divides its entries into slabs.
#pragma once

#include <span>

#include "core/base/keys.h"

namespace range3d {

// `starts` holds the z at which each slab after the first begins.
inline size_t slab_of(Key z, std::span<const Key> starts) {
    return count_up_to(z, starts);
}

}  // namespace range3d
