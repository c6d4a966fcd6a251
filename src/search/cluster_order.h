// All entries in one order that is local on every axis, whatever runs they are in. CLUSTER copies
// the table in it.
#pragma once

#include "core/build/local_order.h"
#include "search/box_search.h"
#include "server/temp_file.h"
#include "storage/options.h"

namespace range3d {

class ClusterOrder {
public:
    // Exhausts the search, which must give keys.
    explicit ClusterOrder(BoxSearch& search)
        : workspace_(spill_, maintenance_bytes()), order_(collect(search)) {}

    // Replaces `out`. False when none is left.
    bool next(Vec<Entry>& out) {
        out.clear();
        out.append(order_.next());
        return !out.empty();
    }

    void close() { spill_.close(); }

private:
    EntrySet collect(BoxSearch& search) {
        EntryCollector collector(workspace_);
        for (Vec<Entry> batch; search.next(batch);) {
            for (const Entry& entry : batch) collector.add(entry.stored());
        }
        return collector.finish();
    }

    TempFile spill_;
    Workspace workspace_;
    LocalOrder order_;
};

}  // namespace range3d
