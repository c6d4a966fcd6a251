// Keeps an index-only scan safe beside VACUUM.
//
// The executor trusts an entry if its heap page is all-visible. But VACUUM may have removed the
// row and set that bit since the scan copied the entry. A B-tree makes VACUUM wait for its pin;
// replay of generic WAL waits for none. So this scan returns only rows that it knows its snapshot
// to see, which no VACUUM can remove.
#pragma once

#include "server/row_ids.h"
#include "storage/run_pages.h"

extern "C" {
#include "access/genam.h"
#include "access/relscan.h"
}

namespace range3d {

class VisibilityCheck {
public:
    // Call for each batch of entries, before asking about any of them.
    void begin_batch(IndexScanDesc scan, PinnedRuns& runs, std::span<const Entry> entries);

    bool is_known_visible(size_t position) const { return known_visible_[position]; }

private:
    Vec<bool> known_visible_;
};

}  // namespace range3d
