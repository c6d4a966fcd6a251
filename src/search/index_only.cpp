#include "search/index_only.h"

#include "server/compat.h"
#include "server/test_point.h"

extern "C" {
#include "access/tableam.h"
#include "access/visibilitymap.h"
}

namespace range3d {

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

IndexTuple IndexTupleMaker::make(const Columns& columns, TupleDesc attributes, const Entry& entry) {
    ValueSpace spaces[kAxes];
    Datum values[kAxes] = {};
    bool is_null[kAxes];
    bool has_nulls = false;
    for (int i = 0; i < columns.count(); i++) {
        const Column& column = columns[i];
        const Form form = entry.nulls() == 0 ? Form::kPoint : form_of(column, entry);
        is_null[i] = form == Form::kNull || !column.is_returnable;
        has_nulls = has_nulls || is_null[i];
        if (!is_null[i])
            values[i] =
                column.kind->to_value(column, form, entry.key + column.first_axis, spaces[i]);
    }
    if (!has_nulls) return lay_out(attributes, values);
    if (with_nulls_ != nullptr) pfree(with_nulls_);
    with_nulls_ = index_form_tuple(attributes, values, is_null);
    return with_nulls_;
}

// Several times as fast as index_form_tuple(), and a count over a large box does little else.
IndexTuple IndexTupleMaker::lay_out(TupleDesc attributes, const Datum* values) {
    size_t offset = IndexInfoFindDataOffset(0);
    unsigned flags = 0;
    for (int i = 0; i < attributes->natts; i++) {
        const FormData_pg_attribute* attribute = TupleDescAttr(attributes, i);
        // Padding before a varlena must be zero.
        for (const size_t start = att_align_nominal(offset, attribute->attalign); offset < start;)
            bytes_[offset++] = 0;
        const size_t length =
            attribute->attlen > 0 ? attribute->attlen : VARSIZE(DatumGetPointer(values[i]));
        if (attribute->attbyval) {
            store_att_byval(bytes_ + offset, values[i], attribute->attlen);
        } else {
            memcpy(bytes_ + offset, DatumGetPointer(values[i]), length);
        }
        offset += length;
        if (attribute->attlen < 0) flags = INDEX_VAR_MASK;
    }
    auto* tuple = reinterpret_cast<IndexTuple>(bytes_);
    tuple->t_info = static_cast<unsigned short>(offset | flags);
    return tuple;
}

}  // namespace range3d
