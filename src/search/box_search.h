// The matches of a scan's conditions in all buffers and runs, in no order.
#pragma once

#include "core/run/box_scan.h"
#include "search/shortlists.h"

namespace range3d {

class BoxSearch {
public:
    void want_extras(size_t record_words) { scan_.want_extras(record_words); }
    const ExtraList& extras() { return scan_.extras(); }

    // The search keeps to the pages of those runs that have one.
    Shortlists& shortlists() { return shortlists_; }

    // Only exact keys can tell whether an entry lies in a cell that is less than everything.
    void start(PinnedRuns& runs, const Conditions& conditions, Fields fields,
               const Box& cell = Box::everything());

    // Replaces `out` by the matches of the next page that has any, and leaves no page locked.
    // False when none is left, or a run is lost.
    bool next(Vec<Entry>& out);
    Place place() const { return {source_, scan_.last_page()}; }

private:
    bool read_more(Vec<Entry>& out);
    void start_probe(RunPages& run, const Query& query, Fields fields, const Box& sure);
    void search_buffer(RunPages& buffer, Vec<Entry>& out);

    PinnedRuns* runs_ = nullptr;
    const Conditions* conditions_ = nullptr;
    Fields fields_ = Fields::kRow;
    Box cell_ = Box::everything();
    RunPages* source_ = nullptr;
    size_t run_ = 0;
    size_t part_ = 0;
    size_t probe_ = 0;
    bool in_probe_ = false;
    Shortlists shortlists_;
    BoxScan scan_;
    Vec<Entry> buffered_[kForms];
};

}  // namespace range3d
