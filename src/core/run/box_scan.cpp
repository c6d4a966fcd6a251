#include "core/run/box_scan.h"

#include "core/guarantee/structure.h"

namespace range3d {

void BoxScan::start(PageSource& source, PageId header, const Query& query, Fields fields,
                    std::optional<std::span<const Link>> pages) {
    const RunHeaderPage run = walker_.open(source, header, query, fields);
    policy_ = nullptr;
    reported_.clear();
    if (!run.header().may_hold_matches(query)) {
        walker_.keep_to({});
    } else if (pages) {
        named_pages_.clear();
        for (const Link& link : *pages) {
            if (link.reaches(query.box))
                named_pages_.push_back({.link = link, .layer = run.header().compact_layer()});
        }
        walker_.keep_to(named_pages_.span());
    } else if (is_guaranteed(run.header(), query.box)) {
        policy_ = &budget_;
    } else if (run.header().depth > 0) {
        policy_ = &trial_;
    } else {
        walker_.set_out({});
    }
    if (policy_ != nullptr) policy_->start(run, walker_);
}

void BoxScan::settle_on(Route route) {
    policy_ = nullptr;
    if (route == walker_.route()) return reported_.clear();
    std::sort(reported_.begin(), reported_.end());
    walker_.set_out(route);
}

bool BoxScan::next(Vec<Entry>& out) {
    if (policy_ != nullptr) {
        if (const std::optional<Route> route = policy_->settle(walker_)) settle_on(*route);
    }
    if (!walker_.next_page(step_)) return false;
    const size_t first = out.size();
    const size_t hinted = walker_.run().read_matches(step_, out);
    const std::span<Entry> matches = out.span().subspan(first);
    if (policy_ != nullptr) {
        policy_->note_page(matches, hinted);
        for (const Entry& entry : matches) reported_.push_back(entry.row());
    } else if (!reported_.empty()) {
        out.resize(first + drop_rows(matches, reported_.span()).size());
    }
    return true;
}

}  // namespace range3d
