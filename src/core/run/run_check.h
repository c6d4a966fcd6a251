// This checks all that a scan takes on trust about a run.
#pragma once

#include "core/tree/audit.h"

namespace range3d {

struct RunCounts {
    uint64_t entries;
    uint64_t live_entries;
};

// Reports the first fault through the source. The outcome means nothing if the run has been taken
// away meanwhile, and a report may then be false.
RunCounts check_run(PageSource& source, PageId header, DeadMarks marks, RunVisitor& visitor,
                    const ExtraLayout& extras = {});

}  // namespace range3d
