// The size of a run, estimated before it is built.
#pragma once

#include "core/build/build_context.h"

namespace range3d {

// Counts the layers too, as if nothing compressed. How many dominance lists a guarantee needs
// depends on the data, so the true size can differ either way: see docs/guarantee.md.
double predict_run_pages(uint64_t entries, const BuildOptions& options, size_t page_words);

}  // namespace range3d
