// Spares a scan that is repeated, as in a join, the runs and pages that hold no match.
//
// Once its searches of a run have cost about as much as reading it whole, the scan makes a sketch
// of the run, as far as work_mem allows. That stays true because runs never change, and the
// snapshot cannot see what other backends add to a buffer. It may see what this one adds: a cursor
// that a function has opened sees the later rows of the command that called the function.
#pragma once

#include <optional>

#include "core/run/box_scan.h"
#include "core/run/sketch.h"
#include "search/conditions.h"
#include "storage/run_pages.h"

namespace range3d {

class Shortlists {
public:
    // Refreshes the runs, leaving out those known to hold no match. Needs one MVCC snapshot for all
    // calls.
    void list_runs(PinnedRuns& runs, const Conditions& conditions, AxisKinds kinds);

    // The only pages that may hold a match, or null if those are not known. A buffer's are numbered
    // from its start.
    const Vec<Link>* pages_of(RunId run) const;

private:
    struct KnownRun {
        RunId id;
        size_t max_pages;
        uint64 searches = 0;
        size_t bytes = 0;  // zero until it is sketched
        Sketch sketch{};
        std::optional<uint64> own_appends{};  // at the time, if it was an open buffer
        bool has_shortlist = false;
        Vec<Link> pages{};
    };

    KnownRun* find(RunId run) const;
    void forget_unlisted(const PinnedRuns& runs);
    void count_search(PinnedRuns& runs, RunPages& run, AxisKinds kinds);
    void sketch_run(RunPages& run, Sketch& sketch);
    void sketch_buffer(RunPages& buffer, Sketch& sketch);

    uint64 searches_ = 0;
    size_t bytes_ = 0;
    Vec<KnownRun> known_;
    Vec<RunId> without_matches_;
    BoxScan* reader_ = nullptr;
    Vec<Entry> entries_;
};

}  // namespace range3d
