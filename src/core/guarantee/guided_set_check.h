// This checks that a guided set's guide proposes the same entries as its own pages hold.
#pragma once

#include "core/tree/audit.h"

namespace range3d {

struct MarkedEntry {
    Entry entry;
    bool is_live;

    EntryDigest digest() const { return {entry, is_live}; }
};

// Takes a plain page list too. Fills `entries` with the set's.
void check_guided_set(Audit& audit, const Link& link, PageId parent, Vec<MarkedEntry>& entries);

}  // namespace range3d
