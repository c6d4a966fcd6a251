#include "search/box_search.h"

#include "server/test_point.h"
#include "storage/insert_buffer.h"

namespace range3d {

void BoxSearch::start(PinnedRuns& runs, const Conditions& conditions, Fields fields) {
    runs_ = &runs;
    conditions_ = &conditions;
    fields_ = conditions.has_filter() ? Fields::kRowAndKeys : fields;
    run_ = conditions.probe_count() > 0 ? 0 : runs.runs().size();
    probe_ = 0;
    in_probe_ = false;
}

bool BoxSearch::next(Vec<Entry>& out) {
    out.clear();
    while (out.empty() && !runs_->hold().lost_run && read_more(out)) {
    }
    runs_->hold().release();
    RANGE3D_TEST_POINT("matches-read");
    return !out.empty() && !runs_->hold().lost_run;
}

// The smallest runs come first: on a standby they are the first to be lost.
bool BoxSearch::read_more(Vec<Entry>& out) {
    if (run_ == runs_->runs().size()) return false;
    RunPages& run = runs_->runs()[run_];
    if (run.slot().is_buffer()) {
        read_buffer(run, conditions_->hull(), out);
        runs_->hold().release();
        conditions_->filter_hull(out);
        run_++;
    } else if (in_probe_) {
        in_probe_ = scan_.next(out);
        runs_->hold().release();
        conditions_->filter_probe(probe_ - 1, out);
    } else if (probe_ < conditions_->probe_count()) {
        const Query query = conditions_->probe(probe_++);
        in_probe_ = !query.empty();
        if (in_probe_) scan_.start(run, run.slot().first_block, query, fields_);
    } else {
        probe_ = 0;
        run_++;
    }
    return true;
}

}  // namespace range3d
