// This check lets an index-only scan have conditions on a column that it cannot return, such as a
// geography. The executor would recheck them on a NULL. So the few rows that are in doubt are
// fetched and tested here.
#pragma once

#include "search/key_tests.h"
#include "search/row_check.h"

namespace range3d {

class OwnRecheck final : public RowCheck<OwnRecheck> {
public:
    OwnRecheck(Search& search, RowSource* below) : RowCheck(search, below), tests_(search) {}

    // Only with such a key does the planner make that scan.
    static bool is_needed(const Search& search) {
        return std::ranges::any_of(search.keys(), [&](const ScanKeyData& key) {
            return key.sk_strategy == kInRegionStrategy &&
                   !search.columns[key.sk_attno - 1].is_returnable;
        });
    }

    static size_t count_unchecked(std::span<const Entry> entries) {
        return std::ranges::find_if(entries, &Entry::is_unsure) - entries.begin();
    }

    bool admit(const Rows& row) {
        Entry& entry = row.entries[0];
        entry.tag &= ~Entry::kUnsure;
        return test_row(entry, [&](TableRow& found) {
            return std::ranges::all_of(
                search_.keys(), [&](const ScanKeyData& key) { return tests_.passes(key, found); });
        });
    }

private:
    KeyTests tests_;
};

}  // namespace range3d
