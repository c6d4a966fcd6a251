// These are the options of an index and the extension's settings.
#pragma once

#include "core/build/build_context.h"
#include "storage/page.h"

namespace range3d {

// range3d.background_merge
extern bool adjust_plans;
extern bool background_merge;

// range3d.count_for_estimates
extern bool count_for_estimates;

// range3d.max_merge_workers
extern int max_merge_workers;
constexpr int kMaxMergeWorkers = 64;

// Once, when the library is loaded.
void define_options();

// The access method's amoptions.
bytea* parse_options(Datum reloptions, bool validate);

bool asks_for_guarantee(Datum reloptions);

BuildOptions build_options_of(Relation index);

// In megabytes.
int guarantee_limit_of(Relation index);

// What one build or merge may use for its entries.
size_t maintenance_bytes();

}  // namespace range3d
