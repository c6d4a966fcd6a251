// Keeps a scan from taking a new row for the one that its entry was made for.
//
// VACUUM does not wait for scans, so a scan may hold entries of rows that are gone, and other rows
// may fill their slots in the table. An MVCC snapshot sees none of those, with one exception: if a
// function took it, it sees the later rows of the command that called the function. A cursor can
// outlast the call and meet them.
#pragma once

#include "search/ordering.h"
#include "search/table_row.h"
#include "storage/run_pages.h"

extern "C" {
#include "access/xact.h"
}

namespace range3d {

// Only commands before the snapshot's own count, and the first has none. Nothing is inserted while
// a parallel plan runs.
inline bool may_see_later_rows(Snapshot snapshot) {
    return IsMVCCSnapshot(snapshot) && snapshot->curcid > FirstCommandId && !IsInParallelMode();
}

class ReusedSlots {
public:
    // When the runs have been listed.
    void begin_search(Snapshot snapshot);

    // Whether the rows of this transaction have to be checked from now on.
    bool are_possible(const PinnedRuns& runs) const {
        return sees_later_rows_ && runs.vacuum_may_have_finished();
    }

    // For such a row. False unless it belongs in the index, may come at the entry's place in the
    // order, and has not come before. The scan's conditions are left to a recheck.
    bool admit(std::span<const Ordering> orders, const Entry& entry, const Entry& own);

    // None if the row does not belong in the index. Call it in a RowMemory.
    static std::optional<FullEntry> entry_for(const Columns& columns, const Entry& entry,
                                              TableRow& row);

private:
    bool is_first_visit(RowId row);

    bool sees_later_rows_ = false;
    uint64 own_appends_ = 0;
    HTAB* admitted_ = nullptr;
};

}  // namespace range3d
