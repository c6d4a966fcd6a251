#include "search/listed_runs.h"

extern "C" {
#include "access/xlog.h"
}

namespace range3d {

void ListedRuns::start() {
    knows_all_returned_ = !may_repeat_rows_ && RecoveryInProgress();
    returned_.clear();
    sorted_ = 0;
    list_runs();
}

void ListedRuns::list_runs() {
    without_matches_.clear();
    for (const Shortlist& shortlist : search_.shortlists) {
        if (shortlist.pages.empty()) without_matches_.push_back(shortlist.run);
    }
    search_.runs.refresh(without_matches_.span());
    below_->start();
}

bool ListedRuns::next(Rows& out) {
    // A scan that sorts can take longer than any list of runs lasts on a busy standby.
    constexpr int kMaxRestartsWithoutRow = 20;
    Relation index = search_.scan->indexRelation;
    for (int restarts = 0;; restarts++) {
        while (below_->next(out)) {
            if (sorted_ > 0) out.entries = drop_rows(out.entries, returned_.span().first(sorted_));
            remember(out.entries);
            if (!out.entries.empty()) return true;
        }
        if (!search_.runs.hold().lost_run) break;
        if (!may_repeat_rows_ && !knows_all_returned_)
            report_lost_run(index, "Try again, or raise work_mem so that the scan can resume.");
        if (!may_repeat_rows_ && restarts == kMaxRestartsWithoutRow)
            report_lost_run(index, "Try again.");
        std::sort(returned_.begin(), returned_.end());
        sorted_ = returned_.size();
        list_runs();
    }
    // An Append ends its scans only when the last partition is done.
    search_.runs.release();
    return false;
}

void ListedRuns::remember(std::span<const Entry> entries) {
    const size_t limit = static_cast<size_t>(work_mem) * 1024 / sizeof(RowId);
    knows_all_returned_ = knows_all_returned_ && returned_.size() + entries.size() <= limit;
    if (!knows_all_returned_) return;
    for (const Entry& entry : entries) returned_.push_back(entry.row());
}

void ListedRuns::stop() {
    below_->stop();
    search_.runs.release();
}

}  // namespace range3d
