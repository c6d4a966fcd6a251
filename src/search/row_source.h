// A scan is a stack of row sources, each with one job. The lowest searches the runs, and each of
// the others takes the rows of the one below. am/scan.cpp stacks them.
#pragma once

#include "core/format/directory.h"
#include "search/ordering.h"
#include "storage/run_pages.h"

extern "C" {
#include "access/genam.h"
#include "access/relscan.h"
}

namespace range3d {

// The only pages of a run that may hold a match. A buffer's are numbered from its start.
struct Shortlist {
    RunId run;
    std::span<const Link> pages;
};

// What the sources of a scan share.
struct Search {
    explicit Search(IndexScanDesc index_scan)
        : scan(index_scan), columns(Columns::of(scan->indexRelation)), runs(scan->indexRelation) {}

    std::span<ScanKeyData> keys() const {
        return {scan->keyData, scan->keyData + scan->numberOfKeys};
    }

    IndexScanDesc scan;
    Columns columns;
    PinnedRuns runs;
    OperandCache* key_caches = make_caches(scan->numberOfKeys);
    OperandCache* order_caches = make_caches(scan->numberOfOrderBys);
    MemoryContext keys_memory = nullptr;  // lasts for one search, as do the next two
    std::optional<Conditions> conditions;
    Vec<Ordering> orders;
    Box tile = Box::everything();  // of a parallel scan
    Vec<Shortlist> shortlists;
    Vec<RowId> dead_rows;  // that are yet to be hinted
};

// Valid until the source is next called.
struct Rows {
    std::span<Entry> entries;
    const ExtraList* extras = nullptr;
    Place place = {};
    const bool* are_visible = nullptr;  // in an index-only scan, whether each is known to be
};

// Lives in the scan's memory, which is current in every call.
class RowSource {
public:
    explicit RowSource(Search& search, RowSource* below = nullptr)
        : search_(search), below_(below) {}

    // Begins a search with the present conditions, whatever the last one had left.
    virtual void start() { below_->start(); }

    // Gives at least one row, and leaves no page locked. After false, only start() may follow.
    virtual bool next(Rows& out) { return below_->next(out); }

    // Gives up pins and files.
    virtual void stop() {
        if (below_ != nullptr) below_->stop();
    }

protected:
    Search& search_;
    RowSource* below_;
};

}  // namespace range3d
