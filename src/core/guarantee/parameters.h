// The paper's parameters follow from the size of a page.
#pragma once

#include "core/build/build_context.h"

namespace range3d {

constexpr size_t kMaxSlabs = 32;

struct GuaranteeParameters {
    explicit GuaranteeParameters(size_t page_words);

    size_t block;   // B: so many entries fit a data page even if nothing compresses
    size_t fanout;  // B^f: the most slabs of a z-node, and the most children of a node on x

    // B^(1+2f): a block for each slab of each child.
    size_t small_set_entries() const { return block * fanout * fanout; }

    size_t pages_for(uint64_t entries) const { return (entries + block - 1) / block; }
};

// What the builders of a guaranteed structure share.
struct GuaranteeContext : GuaranteeParameters {
    explicit GuaranteeContext(BuildContext& run_context)
        : GuaranteeParameters(run_context.page_words()), run(run_context) {}

    BuildContext& run;
};

}  // namespace range3d
