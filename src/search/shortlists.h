// This source spares a scan that is repeated, as in a join, the runs and pages that hold no match.
// It needs one MVCC snapshot for all searches.
//
// Once its searches of a run have cost about as much as reading it whole, the scan makes a sketch
// of the run, as far as work_mem allows. That stays true because runs never change, and the
// snapshot cannot see what other backends add to a buffer. It may see what this one adds: a cursor
// that a function has opened sees the later rows of the command that called the function.
#pragma once

#include "core/run/sketch.h"
#include "core/run/walker.h"
#include "search/row_source.h"

namespace range3d {

class Shortlists final : public RowSource {
public:
    using RowSource::RowSource;

    void start() override;

private:
    struct KnownRun {
        RunId id;
        size_t max_pages;
        uint64 searches = 0;
        size_t bytes = 0;  // zero until it is sketched
        Sketch sketch{};
        std::optional<uint64> own_appends{};  // at the time, if it was an open buffer
        Vec<Link> pages{};
    };

    void forget_unlisted();
    void count_search(RunPages& run);
    void sketch_run(RunPages& run, Sketch& sketch);
    void sketch_buffer(RunPages& buffer, Sketch& sketch);

    uint64 searches_ = 0;
    size_t bytes_ = 0;
    Vec<KnownRun> known_;
    Walker* walker_ = nullptr;
    Vec<Entry> entries_;
};

}  // namespace range3d
