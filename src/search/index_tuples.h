// This check gives an index-only scan the index tuple of each row that is visible. A column that
// cannot be returned is NULL in it.
#pragma once

#include "search/row_check.h"

extern "C" {
#include "access/itup.h"
}

namespace range3d {

class IndexTuples final : public RowCheck<IndexTuples> {
public:
    using RowCheck::RowCheck;

    bool admit(const Rows& row);

private:
    // A column that has a value.
    struct Field {
        const Column* column;
        Form form;
        uint8 alignment;
    };

    bool needs_row(const Entry& entry) const;
    void lay_out(const Entry& entry, const Word* extras);
    IndexTuple from_keys(const Entry& entry, std::span<const Word> extras);
    IndexTuple from_row(Entry entry, std::span<const Word> extras, TableRow& row);

    // For the last entry's pattern of NULLs, which the next is likely to share.
    Word nulls_ = ~Word{0};
    Field fields_[INDEX_MAX_KEYS];
    size_t field_count_ = 0;
    unsigned flags_ = 0;

    // Each column takes a ValueSpace at most for each of its keys.
    alignas(double) char bytes_[(1 + kAxes + kMaxExtras) * sizeof(ValueSpace)];
};

}  // namespace range3d
