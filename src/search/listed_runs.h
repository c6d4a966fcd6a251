// This source pins the index's runs for the search below it, and lets go of them when that ends. If
// a standby reuses a run's pages meanwhile, it starts the search again on the current runs.
#pragma once

#include "search/row_source.h"

namespace range3d {

class ListedRuns final : public RowSource {
public:
    ListedRuns(Search& search, RowSource* below, bool may_repeat_rows)
        : RowSource(search, below), may_repeat_rows_(may_repeat_rows) {}

    void start() override;
    bool next(Rows& out) override;
    void stop() override;

private:
    void list_runs();
    void remember(std::span<const Entry> entries);

    bool may_repeat_rows_;
    bool knows_all_returned_ = false;
    Vec<RowId> returned_;
    size_t sorted_ = 0;  // those returned before the last restart
    Vec<RunId> without_matches_;
};

}  // namespace range3d
