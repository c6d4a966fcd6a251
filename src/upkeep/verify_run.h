// This checks the structure of a run or buffer, and that it owns exactly the pages that it uses.
#pragma once

#include "storage/run_pages.h"

namespace range3d {

class EntryObserver {
public:
    // For each live entry. A page is locked meanwhile.
    virtual void observe(const Entry& entry, std::span<const Word> extras) = 0;
};

// Raises on damage.
void verify_run(PinnedRuns& pinned, RunPages& run, EntryObserver& observer);

}  // namespace range3d
