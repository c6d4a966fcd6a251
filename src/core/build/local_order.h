// A LocalOrder streams a set's entries in the order of a kd-tree's leaves, so that a box of any
// size holds long stretches of them.
#pragma once

#include "core/build/entry_set.h"

namespace range3d {

class LocalOrder {
public:
    // Consumes the set, which must have no extras.
    explicit LocalOrder(EntrySet set);

    // The next few, which last until the next call. Empty when none is left.
    std::span<Entry> next();

private:
    struct Chunk {
        EntrySet set;
        size_t turn;
        AxisSet descending;
    };

    int axes_[kAxes] = {kX};  // that are split, in turn
    size_t axis_count_ = 0;
    Vec<Chunk> chunks_;  // a stack
};

}  // namespace range3d
