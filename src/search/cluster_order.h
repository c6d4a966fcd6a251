// This source puts all rows in one order that is local on every axis, whatever runs they are in.
// CLUSTER copies the table in it. The rows must come with their keys.
#pragma once

#include "core/build/local_order.h"
#include "search/row_source.h"
#include "server/temp_file.h"
#include "storage/options.h"

namespace range3d {

class ClusterOrder final : public RowSource {
public:
    using RowSource::RowSource;

    void start() override {
        stop();
        below_->start();
        EntryCollector collector(workspace_.emplace(spill_, maintenance_bytes()));
        for (Rows rows; below_->next(rows);) {
            for (const Entry& entry : rows.entries) collector.add(entry.stored());
        }
        order_ = make<LocalOrder>(collector.finish());
    }

    bool next(Rows& out) override {
        out = {order_->next()};
        return !out.entries.empty();
    }

    void stop() override {
        spill_.close();
        below_->stop();
    }

private:
    TempFile spill_;
    std::optional<Workspace> workspace_;
    LocalOrder* order_ = nullptr;
};

}  // namespace range3d
