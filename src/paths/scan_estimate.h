// This tells what a scan will read and fetch: by what the index has counted for it, or else by the
// pages that its route through each run is expected to read.
#pragma once

#include "paths/index_count.h"

namespace range3d {

struct ScanEstimate {
    double selectivity = 1;
    double data_pages = 0;
    double other_pages = 0;  // headers, directories and buffers: few, and mostly cached
    double odd_rows = 0;     // which are fetched whatever the conditions on their column say
    bool has_rival_for_shapes = false;  // those may be lines or polygons, and it knows their places
    double rechecked_share = 0;
    double correlation = 0;
    bool is_rough = false;
    bool orders_roughly = false;
};

// `count` is null if there is none.
ScanEstimate estimate_scan(PlannerInfo* root, const IndexPath* path, const Columns& columns,
                           PinnedRuns& runs, const IndexCount* count, bool has_unknown_box);

// An index that only an extension imagines has no pages to read.
ScanEstimate estimate_hypothetical_scan(PlannerInfo* root, const IndexPath* path);

// The conditions for which a function must judge each odd row.
List* calls_in(const IndexPath* path);

}  // namespace range3d
