#include "search/box_search.h"

#include "server/test_point.h"
#include "storage/insert_buffer.h"

namespace range3d {

void BoxSearch::start(PinnedRuns& runs, const Conditions& conditions, Fields fields,
                      const Box& cell) {
    runs_ = &runs;
    conditions_ = &conditions;
    fields_ = cell == Box::everything() ? fields : Fields::kRowAndKeys;
    cell_ = cell;
    run_ = conditions.parts().empty() ? runs.runs().size() : 0;
    part_ = 0;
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
    source_ = &run;
    if (run.slot().is_buffer()) {
        search_buffer(run, out);
        run_++;
        return true;
    }
    const Part& part = conditions_->parts()[part_];
    const Fields fields = part.has_lists() ? Fields::kRowAndKeys : fields_;
    if (in_probe_) {
        in_probe_ = scan_.next(out);
        runs_->hold().release();
        if (fields == Fields::kRowAndKeys) part.filter_probe(probe_ - 1, out);
        if (part.form() != Form::kOdd) return true;
        // Even without its keys, the scan must know such an entry's form.
        for (Entry& entry : out) entry.tag |= Entry::make_tag(0, part.hull().must_be_null);
    } else if (probe_ < part.probe_count()) {
        Query query = part.probe(probe_++);
        query.box.intersect(cell_);
        in_probe_ = !query.empty();
        if (in_probe_) start_probe(run, query, fields, part.sure());
    } else {
        probe_ = 0;
        part_ = (part_ + 1) % conditions_->parts().size();
        if (part_ == 0) run_++;
    }
    return true;
}

void BoxSearch::start_probe(RunPages& run, const Query& query, Fields fields, const Box& sure) {
    const PageId header = run.slot().first_block;
    if (const Vec<Link>* pages = shortlists_.pages_of(run.slot().id)) {
        scan_.start_on_pages(pages->span(), run, header, query, fields, sure);
    } else {
        scan_.start(run, header, query, fields, sure);
    }
}

void BoxSearch::search_buffer(RunPages& buffer, Vec<Entry>& out) {
    const std::span<const Part> parts = conditions_->parts();
    Query hulls[kForms];
    for (size_t i = 0; i < parts.size(); i++) {
        hulls[i] = parts[i].hull();
        hulls[i].box.intersect(cell_);
        buffered_[i].clear();
    }
    Word pages = ~Word{0};
    if (const Vec<Link>* shortlist = shortlists_.pages_of(buffer.slot().id)) {
        pages = 0;
        for (const Link& link : *shortlist) set_bit(&pages, link.to.page);
    }
    read_buffer(buffer, {hulls, parts.size()}, buffered_, scan_.extras(), pages);
    runs_->hold().release();
    for (size_t i = 0; i < parts.size(); i++) {
        parts[i].filter_hull(buffered_[i]);
        out.append(buffered_[i].span());
    }
}

}  // namespace range3d
