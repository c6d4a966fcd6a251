// This source tells an index-only scan which rows are visible without a look at the table.
//
// The executor trusts an entry if its heap page is all-visible. But VACUUM may have removed the
// row and set that bit since the scan copied the entry. A B-tree makes VACUUM wait for its pin;
// replay of generic WAL waits for none. So this scan returns only rows that it knows its snapshot
// to see, which no VACUUM can remove.
#pragma once

#include "search/row_source.h"

namespace range3d {

class VisibleRows final : public RowSource {
public:
    using RowSource::RowSource;

    bool next(Rows& out) override;

private:
    Vec<bool> known_visible_;
};

}  // namespace range3d
