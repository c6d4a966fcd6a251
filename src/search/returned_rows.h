// Lets a scan that has lost a run on a standby start again without returning a row twice.
#pragma once

#include "core/base/entry.h"
#include "core/base/vec.h"
#include "server/pg.h"

extern "C" {
#include "miscadmin.h"
}

namespace range3d {

class ReturnedRows {
public:
    // A scan that cannot lose a run remembers nothing.
    void reset(bool remember) {
        rows_.clear();
        sorted_ = 0;
        is_complete_ = remember;
    }

    // Removes what was returned before the last restart, and remembers the rest as returned.
    void pass(Vec<Entry>& entries) {
        if (sorted_ > 0) {
            entries.remove_if([&](const Entry& entry) {
                return std::binary_search(rows_.begin(), rows_.begin() + sorted_, entry.row());
            });
        }
        const size_t limit = static_cast<size_t>(work_mem) * 1024 / sizeof(RowId);
        is_complete_ = is_complete_ && rows_.size() + entries.size() <= limit;
        if (!is_complete_) return;
        for (const Entry& entry : entries) rows_.push_back(entry.row());
    }

    // False if more was returned than work_mem could remember.
    bool prepare_restart() {
        std::sort(rows_.begin(), rows_.end());
        sorted_ = rows_.size();
        return is_complete_;
    }

private:
    Vec<RowId> rows_;
    size_t sorted_ = 0;
    bool is_complete_ = false;
};

}  // namespace range3d
