// A hint says that an entry's row is dead to every transaction, so scans need not fetch it again.
//
// They lie in the hole of a page, which WAL leaves out. So they may be lost at any time. A copy of
// the file can take them to a standby, where older snapshots may see the rows and scans ignore
// them. A hint is for one copy of an entry. VACUUM and merges ignore it.
#pragma once

#include "storage/run_pages.h"

namespace range3d {

// For rows that a search of these runs has found in that page, or anywhere in a buffer. Reorders
// them.
void hint_dead_rows(PinnedRuns& runs, RunPages& run, PageId page, std::span<RowId> rows);

}  // namespace range3d
