// A row check is a source that may have to look a row up in the table before it passes it on. It
// does so only when the row's turn has come, as the table can change while a cursor waits.
#pragma once

#include "search/row_source.h"
#include "search/table_row.h"
#include "server/host.h"

namespace range3d {

// `Check` has a method admit(const Rows&) for one row, which says whether to pass it on.
template <typename Check>
class RowCheck : public RowSource {
public:
    RowCheck(Search& search, RowSource* below) : RowSource(search, below), row_(search.scan) {}

    void start() override {
        left_ = {};
        below_->start();
    }

    bool next(Rows& out) override {
        auto* check = static_cast<Check*>(this);
        for (;;) {
            if (left_.entries.empty() && !below_->next(left_)) return false;
            const size_t unchecked = check->count_unchecked(left_.entries);
            const size_t count = std::max<size_t>(unchecked, 1);
            out = left_;
            out.entries = left_.entries.first(count);
            left_.entries = left_.entries.subspan(count);
            if (left_.are_visible != nullptr) left_.are_visible += count;
            if (unchecked > 0 || check->admit(out)) return true;
        }
    }

    // So many of the first rows pass together, without admit(). A check may hide this.
    static size_t count_unchecked(std::span<const Entry> entries) { return 0; }

    void stop() override {
        row_.release();
        below_->stop();
    }

protected:
    // False if the row is not visible, or fails the test. What that allocates lasts until the next.
    template <typename Test>
    bool test_row(const Entry& entry, Test test) {
        const TableRow::Outcome outcome = row_.fetch(entry);
        if (outcome == TableRow::Outcome::kDeadToAll && !search_.scan->xactStartedInRecovery)
            search_.dead_rows.push_back(entry.row());
        const bool passes =
            outcome == TableRow::Outcome::kVisible && memory_.run([&] { return test(row_); });
        row_.forget();
        return passes;
    }

private:
    Rows left_;
    TableRow row_;
    RowMemory memory_;
};

}  // namespace range3d
