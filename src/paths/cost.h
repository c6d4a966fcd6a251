// The last step of planning a scan prices it, by the estimate of what it will read and fetch.
#pragma once

#include "paths/index_count.h"

namespace range3d {

struct ScanCost {
    Cost startup;
    Cost total;
    Selectivity selectivity;
    double correlation;
    double pages;
    double odd_rows;
    double rechecked_rows;
    bool is_rough;  // it may read or fetch many times more points than match
};

struct PlannedScan {
    IndexPath path;
    ScanCost cost;
};

// Takes all three steps: rewrite, count and price.
PlannedScan plan_scan(PlannerInfo* root, const IndexPath& proposed, double loop_count,
                      TableCounts& table);

}  // namespace range3d
