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
IndexTuple IndexTuples::from_keys(const Columns& columns, TupleDesc attributes,
                                  const Entry& entry) {
    Datum values[kAxes] = {};
    bool is_null[kAxes];
    bool has_nulls = false;
    size_t offset = IndexInfoFindDataOffset(0);
    unsigned flags = 0;
    for (int i = 0; i < columns.count(); i++) {
        const Column& column = columns[i];
        const Form form = form_of(column, entry);
        is_null[i] = form == Form::kNull || !column.is_returnable;
        has_nulls = has_nulls || is_null[i];
        if (is_null[i]) continue;

        const FormData_pg_attribute* attribute = TupleDescAttr(attributes, i);
        // Padding before a varlena must be zero.
        memset(bytes_ + offset, 0, MAXIMUM_ALIGNOF);
        offset = att_align_nominal(offset, attribute->attalign);
        values[i] =
            column.kind->to_value(column, form, entry.key + column.first_axis, bytes_ + offset);
        if (attribute->attbyval) store_att_byval(bytes_ + offset, values[i], attribute->attlen);
        if (attribute->attlen < 0) flags = INDEX_VAR_MASK;
        offset += attribute->attlen > 0 ? attribute->attlen : VARSIZE(bytes_ + offset);
    }
    if (has_nulls) return form(attributes, values, is_null);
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
    return form(RelationGetDescr(index), values, is_null);
}

IndexTuple IndexTuples::form(TupleDesc attributes, Datum* values, bool* is_null) {
    if (formed_ != nullptr) pfree(std::exchange(formed_, nullptr));
    formed_ = index_form_tuple(attributes, values, is_null);
    return formed_;
}

void IndexTuples::release() {
    if (expressions_ != nullptr) FreeExecutorState(expressions_);
}

}  // namespace range3d
