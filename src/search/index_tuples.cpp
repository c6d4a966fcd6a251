#include "search/index_tuples.h"

#include <utility>

#include "server/compat.h"

namespace range3d {

void IndexTuples::lay_out(const Columns& columns, TupleDesc attributes, const Entry& entry,
                          const Word* extras) {
    fields_.clear();
    flags_ = 0;
    auto* has_value = reinterpret_cast<bits8*>(bytes_ + sizeof(IndexTupleData));
    memset(has_value, 0, sizeof(IndexAttributeBitMapData));
    for (int i = 0; i < columns.count(); i++) {
        const Column& column = columns[i];
        Form form = Form::kNull;
        if (column.is_returnable && column.role == Role::kAxes) {
            form = form_of(column, entry);
        } else if (column.is_returnable && extra_of(extras, column.first_axis)) {
            form = Form::kPoint;
        }
        if (form == Form::kNull) {
            flags_ |= INDEX_NULL_MASK;
            continue;
        }
        has_value[i / BITS_PER_BYTE] |= 1 << i % BITS_PER_BYTE;
        if (column.length < 0) flags_ |= INDEX_VAR_MASK;
        const size_t alignment = att_align_nominal(1, TupleDescAttr(attributes, i)->attalign);
        fields_.push_back({&column, form, static_cast<uint8>(alignment)});
    }
}

// Makes the values in their places. That is several times as fast as index_form_tuple(), and a
// count over a large box does little else.
IndexTuple IndexTuples::from_keys(const Columns& columns, TupleDesc attributes, const Entry& entry,
                                  std::span<const Word> extras) {
    const Word nulls = entry.nulls() | (extras.empty() ? 0 : extras[0] << kAxes);
    if (std::exchange(nulls_, nulls) != nulls) lay_out(columns, attributes, entry, extras.data());

    size_t offset = IndexInfoFindDataOffset(flags_);
    for (const auto [column, form, alignment] : fields_) {
        const Key* keys = column->role == Role::kAxes ? entry.key : keys_in(extras.data());
        // Padding before a varlena must be zero.
        memset(bytes_ + offset, 0, MAXIMUM_ALIGNOF);
        offset = TYPEALIGN(alignment, offset);
        char* place = bytes_ + offset;
        const Datum value = column->kind->to_value(*column, form, keys + column->first_axis, place);
        if (column->is_by_value) store_att_byval(place, value, column->length);
        offset += column->length > 0 ? column->length : VARSIZE(place);
    }
    auto* tuple = reinterpret_cast<IndexTuple>(bytes_);
    tuple->t_info = static_cast<unsigned short>(offset | flags_);
    return tuple;
}

IndexTuple IndexTuples::from_row(const Columns& columns, TupleDesc attributes, IndexValues row) {
    for (int i = 0; i < columns.count(); i++) row.is_null[i] |= !columns[i].is_returnable;
    return index_form_tuple(attributes, row.values, row.is_null);
}

}  // namespace range3d
