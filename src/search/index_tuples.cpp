#include "search/index_tuples.h"

#include <utility>

#include "server/compat.h"

namespace range3d {

void IndexTuples::lay_out(const Columns& columns, TupleDesc attributes, const Entry& entry,
                          const Word* extras) {
    field_count_ = 0;
    flags_ = 0;
    auto* has_value = reinterpret_cast<bits8*>(bytes_ + sizeof(IndexTupleData));
    memset(has_value, 0, sizeof(IndexAttributeBitMapData));
    for (int i = 0; i < columns.count(); i++) {
        const Column& column = columns[i];
        Form form = Form::kNull;
        if (column.is_returnable && column.role == Role::kAxes) {
            form = form_of(column, entry);
        } else if (column.is_returnable && extra_of(extras, column.first_key)) {
            form = Form::kPoint;
        }
        if (form == Form::kNull) {
            flags_ |= INDEX_NULL_MASK;
            continue;
        }
        has_value[i / BITS_PER_BYTE] |= 1 << i % BITS_PER_BYTE;
        if (column.length < 0) flags_ |= INDEX_VAR_MASK;
        const size_t alignment = att_align_nominal(1, TupleDescAttr(attributes, i)->attalign);
        fields_[field_count_++] = {&column, form, static_cast<uint8>(alignment)};
    }
}

// Makes the values in their places. That is several times as fast as index_form_tuple(), and a
// count over a large box does little else.
IndexTuple IndexTuples::from_keys(const Columns& columns, TupleDesc attributes, const Entry& entry,
                                  std::span<const Word> extras) {
    const Word nulls = entry.nulls() | (extras.empty() ? 0 : extras[0] << kAxes);
    if (std::exchange(nulls_, nulls) != nulls) lay_out(columns, attributes, entry, extras.data());

    size_t offset = IndexInfoFindDataOffset(flags_);
    for (const auto [column, form, alignment] : std::span(fields_, field_count_)) {
        const Key* keys = column->role == Role::kAxes ? entry.key : keys_in(extras.data());
        // Padding before a varlena must be zero.
        memset(bytes_ + offset, 0, MAXIMUM_ALIGNOF);
        offset = TYPEALIGN(alignment, offset);
        char* place = bytes_ + offset;
        const Datum value = column->kind->to_value(*column, form, keys + column->first_key, place);
        if (column->is_by_value) store_att_byval(place, value, column->length);
        offset += column->length > 0 ? column->length : VARSIZE(place);
    }
    auto* tuple = reinterpret_cast<IndexTuple>(bytes_);
    tuple->t_info = static_cast<unsigned short>(offset | flags_);
    return tuple;
}

IndexTuple IndexTuples::from_row(const Columns& columns, TupleDesc attributes, Entry entry,
                                 std::span<const Word> extras, TableRow& row) {
    const Column* column = columns.column_with_forms();
    entry.tag |= Entry::make_tag(0, nulls_of(*column, Form::kNull));
    Datum values[INDEX_MAX_KEYS];
    bool is_null[INDEX_MAX_KEYS];
    index_deform_tuple(from_keys(columns, attributes, entry, extras), attributes, values, is_null);
    const auto position = static_cast<int>(column - &columns[0]);
    const NullableDatum value = row.value_of(position);
    values[position] = value.value;
    is_null[position] = value.isnull;
    return index_form_tuple(attributes, values, is_null);
}

}  // namespace range3d
