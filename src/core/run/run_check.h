// Checks everything that a scan takes on trust about a run.
#pragma once

#include "core/format/run_header.h"

namespace range3d {

class RunVisitor {
public:
    // Called for each data page, and at least once for each other page.
    virtual void visit_page(PageId page, PageKind kind) = 0;

    // Called once for each live entry.
    virtual void visit_entry(const Entry& entry) = 0;
};

// Layers may disagree on what is dead only while a bulk delete has not finished with the run.
enum class DeadMarks : uint8_t { kSettled, kInFlux };

struct RunCounts {
    uint64_t entries;
    uint64_t live_entries;
};

// Reports the first fault through the source. The outcome means nothing if the run has been taken
// away meanwhile, and a report may then be false.
RunCounts check_run(PageSource& source, PageId header, DeadMarks marks, RunVisitor& visitor);

}  // namespace range3d
