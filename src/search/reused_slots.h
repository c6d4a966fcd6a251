// This check keeps a scan from taking a new row for the one that its entry was made for.
//
// VACUUM does not wait for scans, so a scan may hold entries of rows that are gone, and other rows
// may fill their slots in the table. An MVCC snapshot sees none of those, with one exception: if a
// function took it, it sees the later rows of the command that called the function. A cursor can
// outlast the call and meet them.
#pragma once

#include "search/row_check.h"

extern "C" {
#include "access/xact.h"
}

namespace range3d {

// Only commands before the snapshot's own count, and the first has none. Nothing is inserted while
// a parallel plan runs.
inline bool may_see_later_rows(Snapshot snapshot) {
    return IsMVCCSnapshot(snapshot) && snapshot->curcid > FirstCommandId && !IsInParallelMode();
}

class ReusedSlots final : public RowCheck<ReusedSlots> {
public:
    using RowCheck::RowCheck;

    void start() override;
    bool admit(const Rows& row);

private:
    bool admit_own_row(Entry& entry, std::span<Word> extras, TableRow& row);
    bool is_first_visit(RowId row);

    uint64 own_appends_ = 0;
    HTAB* admitted_ = nullptr;
};

}  // namespace range3d
