// A box scan streams the matches of a query in one run, a data page at a time. A policy picks its
// route. If that changes on the way, the scan leaves out the rows that it has reported.
#pragma once

#include "core/run/read_budget.h"
#include "core/run/route_trial.h"

namespace range3d {

class BoxScan {
public:
    void want_extras(size_t record_words) { walker_.want_extras(record_words); }
    ExtraList& extras() { return walker_.extras(); }

    // May be called again at any time, and then reuses its memory. A caller that knows which pages
    // of the compact layer may hold a match can name them.
    void start(PageSource& source, PageId header, const Query& query, Fields fields,
               std::optional<std::span<const Link>> pages = {});

    // Appends the matches of one more page, which may be none. False when no page is left.
    bool next(Vec<Entry>& out);
    PageId last_page() const { return step_.link.to.page; }

private:
    void settle_on(Route route);

    Walker walker_;
    Step step_;
    RouteTrial trial_;
    ReadBudget budget_;
    RoutePolicy* policy_ = nullptr;  // until the route is settled
    Vec<RowId> reported_;            // until then; afterwards those to leave out, ascending
    Vec<Step> named_pages_;
};

}  // namespace range3d
