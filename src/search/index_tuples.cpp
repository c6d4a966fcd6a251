#include "search/index_tuples.h"

#include <utility>

#include "server/compat.h"

extern "C" {
#include "catalog/index.h"
#include "executor/executor.h"
}

namespace range3d {

bool IndexTuples::needs_row(const Columns& columns, const Entry& entry) {
    const Column* column = entry.nulls() != 0 ? columns.column_with_forms() : nullptr;
    if (column == nullptr || !column->is_returnable) return false;
    const Form form = form_of(*column, entry);
    return form == Form::kEmpty || form == Form::kOdd;
}

// Lays the tuple out while it makes the values. That is several times as fast as
// index_form_tuple(), and a count over a large box does little else.
IndexTuple IndexTuples::from_keys(const Columns& columns, TupleDesc attributes, const Entry& entry,
                                  const Word* extras) {
    Form forms[INDEX_MAX_KEYS];
    unsigned flags = 0;
    for (int i = 0; i < columns.count(); i++) {
        const Column& column = columns[i];
        if (!column.is_returnable) {
            forms[i] = Form::kNull;
        } else if (column.role == Role::kAxes) {
            forms[i] = form_of(column, entry);
        } else {
            forms[i] = extra_of(extras, column.first_axis) ? Form::kPoint : Form::kNull;
        }
        if (forms[i] == Form::kNull) flags = INDEX_NULL_MASK;
    }
    size_t offset = IndexInfoFindDataOffset(flags);
    if (flags != 0) {
        auto* has_value = reinterpret_cast<bits8*>(bytes_ + sizeof(IndexTupleData));
        memset(has_value, 0, sizeof(IndexAttributeBitMapData));
        for (int i = 0; i < columns.count(); i++)
            has_value[i / BITS_PER_BYTE] |= (forms[i] != Form::kNull ? 1 : 0) << i % BITS_PER_BYTE;
    }

    for (int i = 0; i < columns.count(); i++) {
        if (forms[i] == Form::kNull) continue;
        const Column& column = columns[i];
        const Key* keys =
            (column.role == Role::kAxes ? entry.key : keys_in(extras)) + column.first_axis;
        // Padding before a varlena must be zero.
        memset(bytes_ + offset, 0, MAXIMUM_ALIGNOF);
        offset = att_align_nominal(offset, TupleDescAttr(attributes, i)->attalign);
        const Datum value = column.kind->to_value(column, forms[i], keys, bytes_ + offset);
        if (column.is_by_value) store_att_byval(bytes_ + offset, value, column.length);
        if (column.length < 0) flags |= INDEX_VAR_MASK;
        offset += column.length > 0 ? column.length : VARSIZE(bytes_ + offset);
    }
    auto* tuple = reinterpret_cast<IndexTuple>(bytes_);
    tuple->t_info = static_cast<unsigned short>(offset | flags);
    return tuple;
}

IndexTuple IndexTuples::from_row(const Columns& columns, Relation index, TupleTableSlot* row) {
    if (info_ == nullptr) {
        info_ = BuildIndexInfo(index);
        expressions_ = CreateExecutorState();
    }
    ResetPerTupleExprContext(expressions_);
    GetPerTupleExprContext(expressions_)->ecxt_scantuple = row;
    Datum values[INDEX_MAX_KEYS];
    bool is_null[INDEX_MAX_KEYS];
    FormIndexDatum(info_, row, expressions_, values, is_null);
    for (int i = 0; i < columns.count(); i++) is_null[i] = is_null[i] || !columns[i].is_returnable;
    if (formed_ != nullptr) pfree(std::exchange(formed_, nullptr));
    formed_ = index_form_tuple(RelationGetDescr(index), values, is_null);
    return formed_;
}

void IndexTuples::release() {
    if (expressions_ != nullptr) FreeExecutorState(expressions_);
}

}  // namespace range3d
