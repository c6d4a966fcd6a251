// Key tests apply a scan's conditions to a row, where the executor's recheck will not do.
#pragma once

#include "search/row_source.h"
#include "search/table_row.h"

namespace range3d {

class KeyTests {
public:
    // In the scan's memory, where the operators' functions may then cache what they like.
    explicit KeyTests(const Search& search);

    // The key must be one of the scan's.
    bool passes(const ScanKeyData& key, TableRow& row) const;

private:
    const Search& search_;
    Vec<FmgrInfo> functions_;
};

}  // namespace range3d
