// A walker lists the data pages that one route through a run has for a query.
#pragma once

#include <utility>

#include "core/run/run_reader.h"

namespace range3d {

class Walker {
public:
    // Where it reads keys, it then gives extras too, which last until the next page.
    void want_extras(size_t record_words) { memory_.extras = ExtraList(record_words); }
    ExtraList& extras() { return memory_.extras; }

    // Comes before set_out() or keep_to(). May be called again at any time, and reuses its memory.
    RunHeaderPage open(PageSource& source, PageId header, const Query& query = {},
                       Fields fields = Fields::kRowAndKeys);
    const RunReader& run() const { return run_; }

    void set_out(Route route);
    Route route() const { return route_; }

    // In place of what is left of the route. The last comes first.
    void keep_to(std::span<const Step> pages) {
        steps_.clear();
        steps_.append(pages);
    }

    // False when no page is left.
    bool next_page(Step& step);

    // Gives `visit` the data pages of another route, or else the rest of its own, but reads only
    // their directories, which it counts. False if `may_go_on` has ended that early.
    template <typename MayGoOn, typename Visit>
    bool survey(std::optional<Route> other, uint64_t& directory_pages, MayGoOn may_go_on,
                Visit visit) {
        ahead_.clear();
        other ? run_.begin(ahead_) : ahead_.append(steps_.span());
        for (PageId current = 0; !ahead_.empty() && may_go_on();) {
            const Step step = ahead_.pop_back();
            if (step.is_data_page()) {
                visit(step);
                continue;
            }
            if (std::exchange(current, step.link.to.page) != step.link.to.page) directory_pages++;
            run_.expand(step, other.value_or(route_), ahead_);
        }
        return ahead_.empty();
    }

private:
    RunReader run_;
    ReaderMemory memory_;
    Route route_;
    Vec<Step> steps_;  // a stack
    Vec<Step> ahead_;
};

// A policy sets a walker out, and watches what its pages yield until it settles on a route.
class RoutePolicy {
public:
    virtual void start(const RunHeaderPage& run, Walker& walker) = 0;
    virtual void note_page(std::span<const Entry> matches, size_t hinted) = 0;

    // Asked before each page. None while it is too early to tell.
    virtual std::optional<Route> settle(Walker& walker) = 0;
};

}  // namespace range3d
