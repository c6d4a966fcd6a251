// An index's columns make up the core's entries. They take the axes in order, while they can.
// Further key columns are filters, and those and INCLUDE columns are an entry's extras.
#pragma once

#include <span>

#include "classes/column_class.h"
#include "core/base/extras.h"
#include "server/row_ids.h"

extern "C" {
#include "utils/rel.h"
}

namespace range3d {

class Columns {
public:
    // Raises, with a form that would work, unless an index can hold the columns. `types` are those
    // of its operator classes. Only a new index needs a hash for its filters: an old one must open
    // even if that has been dropped.
    Columns(const FormData_pg_index& index, const Oid* types, TupleDesc attributes, bool is_new);

    // Likewise, but only once for each time that the relation cache loads the index.
    static Columns of(Relation index) { return cached(index); }
    static ExtraLayout extras_of(Relation index) { return cached(index).extras_; }

    int count() const { return count_; }
    const Column& operator[](int column) const { return columns_[column]; }
    AxisKinds kinds() const;
    const ExtraLayout& extras() const { return extras_; }

    // Null if there is none. There is no room for two.
    const Column* column_with_forms() const {
        return with_forms_ < 0 ? nullptr : &columns_[with_forms_];
    }
    int position_with_forms() const { return with_forms_; }

    // Call it in a RowMemory.
    FullEntry entry_of(const Datum* values, const bool* is_null, const ItemPointerData& tid) const;

private:
    // An invalidation can free it at any time.
    static const Columns& cached(Relation index);

    int take_axes(std::span<Column> keys);
    void add_extra(Column& column, Role role, size_t keys);

    int count_;
    int with_forms_ = -1;
    ExtraLayout extras_;
    Column columns_[INDEX_MAX_KEYS] = {};
};

constexpr AxisSet axes_of(const Column& column) {
    return static_cast<AxisSet>((axis_bit(column.key_count) - 1) << column.first_key);
}

// The axes that are NULL in a value of the form.
constexpr AxisSet nulls_of(const Column& column, Form form) {
    constexpr ByForm<AxisSet> kNulls = {{0b000, 0b100, 0b101, 0b110, 0b111}};
    return static_cast<AxisSet>(kNulls[form] << column.first_key) & axes_of(column);
}

inline Form form_of(const Column& column, const Entry& entry) {
    // By which of x and y are NULL. A column of one axis has no y, and so is a point or NULL.
    constexpr Form kByPlane[] = {Form::kPoint, Form::kEmpty, Form::kOdd, Form::kNull};
    const unsigned nulls = (entry.nulls() & axes_of(column)) >> column.first_key;
    if (nulls == axis_bit(kZ)) return Form::kFlat;
    return nulls != 0 && column.key_count == 1 ? Form::kNull : kByPlane[nulls & 0b11];
}

// All values of the form. Empty if the column has too few axes for it.
Query query_of(const Column& column, Form form);

// These turn what a class gives for its own axes into the index's.
Region place(const Column& column, const Region& region);
Target place(const Column& column, const Target& target);

}  // namespace range3d
