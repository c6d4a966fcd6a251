// The index tuples that an index-only scan returns.
#pragma once

#include "classes/columns.h"
#include "search/table_row.h"

extern "C" {
#include "access/itup.h"
}

namespace range3d {

// A tuple is valid until the next is made. A column that cannot be returned is NULL in it.
class IndexTuples {
public:
    // Whether a column has a value that its keys do not tell.
    static bool needs_row(const Columns& columns, const Entry& entry) {
        const Column* column = entry.nulls() != 0 ? columns.column_with_forms() : nullptr;
        if (column == nullptr || !column->is_returnable) return false;
        const Form form = form_of(*column, entry);
        return form == Form::kEmpty || form == Form::kOdd;
    }

    IndexTuple from_keys(const Columns& columns, TupleDesc attributes, const Entry& entry,
                         std::span<const Word> extras);

    // In the current memory context, with that column's value from the row.
    IndexTuple from_row(const Columns& columns, TupleDesc attributes, Entry entry,
                        std::span<const Word> extras, TableRow& row);

private:
    // A column that has a value.
    struct Field {
        const Column* column;
        Form form;
        uint8 alignment;
    };

    void lay_out(const Columns& columns, TupleDesc attributes, const Entry& entry,
                 const Word* extras);

    // For the last entry's pattern of NULLs, which the next is likely to share.
    Word nulls_ = ~Word{0};
    Field fields_[INDEX_MAX_KEYS];
    size_t field_count_ = 0;
    unsigned flags_ = 0;

    // Each column takes a ValueSpace at most for each of its keys.
    alignas(double) char bytes_[(1 + kAxes + kMaxExtras) * sizeof(ValueSpace)];
};

}  // namespace range3d
