#include "search/index_only.h"

#include "server/test_point.h"
#include "types/geometry.h"

extern "C" {
#include "access/tableam.h"
#include "access/visibilitymap.h"
}

namespace range3d {
namespace {

static_assert(FLOAT8PASSBYVAL, "range3d needs a 64-bit platform");

Point3d point_of(const Entry& entry) {
    return {{float_of(entry.key[kX]), float_of(entry.key[kY]), float_of(entry.key[kZ])}};
}

IndexTuple form_tuple(Relation index, const Entry& entry) {
    const Columns columns(index);
    const Point3d point = point_of(entry);
    Datum values[kAxes];
    bool is_null[kAxes];
    for (int i = 0; i < columns.count(); i++) {
        values[i] =
            columns.is_point() ? PointerGetDatum(&point) : datum_of(columns.type(i), entry.key[i]);
        is_null[i] = entry.is_null(i);
    }
    return index_form_tuple(RelationGetDescr(index), values, is_null);
}

}  // namespace

// An entry was live when the runs were listed. If its page is all-visible and no bulk delete has
// finished since, its row has not been removed, and so is visible to all.
void VisibilityCheck::begin_batch(IndexScanDesc scan, PinnedRuns& runs,
                                  std::span<const Entry> entries) {
    known_visible_.resize(entries.size());
    Buffer map_buffer = InvalidBuffer;
    bool any = false;
    for (size_t i = 0; i < entries.size(); i++) {
        const BlockNumber block = block_of(entries[i]);
        known_visible_[i] = i > 0 && block == block_of(entries[i - 1])
                                ? known_visible_[i - 1]
                                : VM_ALL_VISIBLE(scan->heapRelation, block, &map_buffer);
        any = any || known_visible_[i];
    }
    if (BufferIsValid(map_buffer)) ReleaseBuffer(map_buffer);
    pg_read_barrier();
    if (any && runs.vacuum_has_finished()) known_visible_.assign(entries.size(), false);
    RANGE3D_TEST_POINT("visibility-checked");
}

// Through the scan's own fetch, so that this pins no page beyond the one that the executor is
// about to read, and PostgreSQL unpins it when the scan is done.
bool VisibilityCheck::is_visible_in_heap(IndexScanDesc scan, ItemPointer tid) {
    if (slot_ == nullptr) slot_ = table_slot_create(scan->heapRelation, nullptr);
    ItemPointerData chain = *tid;  // the fetch moves it along a HOT chain
    bool call_again = false;
    const bool visible = table_index_fetch_tuple(scan->xs_heapfetch, &chain, scan->xs_snapshot,
                                                 slot_, &call_again, nullptr);
    ExecClearTuple(slot_);
    return visible;
}

void VisibilityCheck::release() {
    if (slot_ != nullptr) ExecDropSingleTupleTableSlot(slot_);
}

IndexTuple IndexTupleMaker::make(Relation index, const Entry& entry) {
    if (entry.nulls() != 0) {
        if (with_nulls_ != nullptr) pfree(with_nulls_);
        with_nulls_ = form_tuple(index, entry);
        return with_nulls_;
    }
    const Columns columns(index);
    if (plain_ == nullptr) plain_ = form_tuple(index, entry);
    char* data = reinterpret_cast<char*>(plain_) + IndexInfoFindDataOffset(plain_->t_info);
    if (columns.is_point()) {
        *reinterpret_cast<Point3d*>(data) = point_of(entry);
        return plain_;
    }
    size_t offset = 0;
    for (int i = 0; i < columns.count(); i++) {
        const FormData_pg_attribute* attribute = TupleDescAttr(RelationGetDescr(index), i);
        offset = att_align_nominal(offset, attribute->attalign);
        store_att_byval(data + offset, datum_of(columns.type(i), entry.key[i]), attribute->attlen);
        offset += attribute->attlen;
    }
    return plain_;
}

}  // namespace range3d
