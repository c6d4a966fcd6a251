#include "search/index_tuples.h"

#include <utility>

#include "server/compat.h"

namespace range3d {

bool IndexTuples::admit(const Rows& row) {
    const Entry& entry = row.entries[0];
    const std::span<const Word> extras = row.extras->of(entry);
    IndexTuple& tuple = search_.scan->xs_itup;
    if (needs_row(entry)) {
        return test_row(entry, [&](TableRow& found) {
            tuple = from_row(entry, extras, found);
            return true;
        });
    }
    if (!*row.are_visible && !test_row(entry, [](TableRow&) { return true; })) return false;
    tuple = from_keys(entry, extras);
    return true;
}

// Whether a column has a value that its keys do not tell.
bool IndexTuples::needs_row(const Entry& entry) const {
    const Column* column = entry.nulls() != 0 ? search_.columns.column_with_forms() : nullptr;
    if (column == nullptr || !column->is_returnable) return false;
    const Form form = form_of(*column, entry);
    return form == Form::kEmpty || form == Form::kOdd;
}

void IndexTuples::lay_out(const Entry& entry, const Word* extras) {
    const Columns& columns = search_.columns;
    TupleDesc attributes = search_.scan->xs_itupdesc;
    field_count_ = 0;
    flags_ = 0;
    auto* has_value = reinterpret_cast<uint8*>(bytes_ + sizeof(IndexTupleData));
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
IndexTuple IndexTuples::from_keys(const Entry& entry, std::span<const Word> extras) {
    const Word nulls = entry.nulls() | (extras.empty() ? 0 : extras[0] << kAxes);
    if (std::exchange(nulls_, nulls) != nulls) lay_out(entry, extras.data());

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

IndexTuple IndexTuples::from_row(Entry entry, std::span<const Word> extras, TableRow& row) {
    const int position = search_.columns.position_with_forms();
    TupleDesc attributes = search_.scan->xs_itupdesc;
    entry.tag |= Entry::make_tag(0, nulls_of(search_.columns[position], Form::kNull));
    Datum values[INDEX_MAX_KEYS];
    bool is_null[INDEX_MAX_KEYS];
    index_deform_tuple(from_keys(entry, extras), attributes, values, is_null);
    values[position] = row.value_of(position, is_null[position]);
    return index_form_tuple(attributes, values, is_null);
}

}  // namespace range3d
