// These predict the size of a run with a guarantee, and when it must be built again.
#pragma once

#include "core/build/build_context.h"

namespace range3d {

// Counts the layers too, as if nothing compressed. How many dominance lists a guarantee needs
// depends on the data, so the true size can differ either way: see docs/guarantee.md.
double predict_run_pages(uint64_t entries, const BuildOptions& options, size_t page_words);

// A query pays for dead matches as for live ones. A run may have as many as add log_B^2 N pages to
// its answer, or more if its deletes could not pay for a new one at the paper's cost of an update.
double tolerable_dead_entries(Guarantee guarantee, uint64_t entries, uint64_t pages,
                              size_t page_words);

}  // namespace range3d
