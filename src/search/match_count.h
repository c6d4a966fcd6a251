// A count tells about how many entries match in all buffers and runs, and where their rows lie.
#pragma once

#include "core/run/census.h"
#include "search/conditions.h"
#include "storage/run_pages.h"

namespace range3d {

struct MatchCount {
    Tally tally;
    double odd_matches = 0;     // of those, the values that only their rows can answer for
    double unsure_matches = 0;  // and all that the executor will recheck
    double live_entries = 0;
};

// What the headers alone tell.
struct Reach {
    double entries = 0;  // about those of the buffers, and of the runs that could hold a match

    // The axes on which the box cuts the largest such run. None if there are only buffers.
    std::optional<AxisSet> cut_axes;
};

// These leave no page locked.
Reach reach_of(PinnedRuns& runs, const Conditions& conditions);
MatchCount count_matches(PinnedRuns& runs, const Conditions& conditions);

}  // namespace range3d
