// What an index-only scan adds: the stored values, and safety beside VACUUM.
//
// The executor trusts an entry if its heap page is all-visible. But VACUUM may have removed the
// row and set that bit since the scan copied the entry. A B-tree makes VACUUM wait for its pin;
// replay of generic WAL waits for none. So this scan returns only rows that it knows its snapshot
// to see, which no VACUUM can remove.
#pragma once

#include "classes/columns.h"
#include "storage/run_pages.h"

extern "C" {
#include "access/genam.h"
#include "access/itup.h"
#include "access/relscan.h"
#include "executor/tuptable.h"
}

namespace range3d {

class VisibilityCheck {
public:
    // Call for each batch of entries, before asking about any of them.
    void begin_batch(IndexScanDesc scan, PinnedRuns& runs, std::span<const Entry> entries);

    bool is_visible(IndexScanDesc scan, size_t position, ItemPointer tid) {
        return known_visible_[position] || is_visible_in_heap(scan, tid);
    }

    void release();

private:
    bool is_visible_in_heap(IndexScanDesc scan, ItemPointer tid);

    Vec<bool> known_visible_;
    TupleTableSlot* slot_ = nullptr;
};

class IndexTupleMaker {
public:
    // Valid until the next call. A column that cannot be returned is NULL in it.
    IndexTuple make(const Columns& columns, TupleDesc attributes, const Entry& entry);

private:
    IndexTuple lay_out(TupleDesc attributes, const Datum* values);

    alignas(double) char bytes_[MAXALIGN(sizeof(IndexTupleData)) + kAxes * sizeof(ValueSpace)] = {};
    IndexTuple with_nulls_ = nullptr;
};

}  // namespace range3d
