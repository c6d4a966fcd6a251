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

IndexTuple IndexTuples::from_keys(const Columns& columns, TupleDesc attributes,
                                  const Entry& entry) {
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
    return has_nulls ? form(attributes, values, is_null) : lay_out(attributes, values);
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
    return form(RelationGetDescr(index), values, is_null);
}

IndexTuple IndexTuples::form(TupleDesc attributes, Datum* values, bool* is_null) {
    if (formed_ != nullptr) pfree(std::exchange(formed_, nullptr));
    formed_ = index_form_tuple(attributes, values, is_null);
    return formed_;
}

// Several times as fast as index_form_tuple(), and a count over a large box does little else.
IndexTuple IndexTuples::lay_out(TupleDesc attributes, const Datum* values) {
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

void IndexTuples::release() {
    if (expressions_ != nullptr) FreeExecutorState(expressions_);
}

}  // namespace range3d
