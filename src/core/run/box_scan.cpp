#include "core/run/box_scan.h"

#include <utility>

#include "core/guarantee/structure.h"

namespace range3d {
namespace {

// A route may read this many data pages, and this many more for each page's worth of matches,
// before others are probed.
constexpr double kFreePages = 16;
constexpr double kPagesPerPageOfMatches = 8;

// With no more left to read than this, no other route could repay its probe and a new start.
constexpr uint64_t kNearlyDonePages = 16;

// What a coarse page costs where even its near misses must be looked up.
constexpr uint64_t kPagesWithLookups = 16;

// These bound the rows to remember. After so many matches a route on trial is kept, and one on a
// budget is left.
constexpr size_t kMaxRowsOnTrial = 2048;
constexpr size_t kMaxRowsOnBudget = 65536;

}  // namespace

void BoxScan::start(PageSource& source, PageId header, const Query& query, Fields fields,
                    const Box& sure) {
    const RunHeaderPage page(source, header);
    run_ = RunReader(source, page.header(), query, memory_, sure);
    fields_ = fields;
    pages_read_ = hinted_ = 0;
    probe_.clear();
    reported_on_trial_.clear();
    phase_ = Phase::kKept;
    const bool has_bound = is_guaranteed(page.header(), query.box);
    if ((page.header().depth == 0 && !has_bound) || !page.header().may_hold_matches(query)) {
        set_out({});
        return;
    }
    const AxisShares shares = shares_of(page, query.box);
    // Whoever asks for a single point expects it to be there.
    lookups_ = fields == Fields::kRowAndKeys ? 1 + estimate_matches(page, shares) : 0;
    // The bound has no room for a read for each match.
    if (has_bound && fields == Fields::kRowAndKeys) lookups_ = HUGE_VAL;
    ranked_count_ = rank_routes(page, shares, lookups_, ranked_);
    const auto entries_per_page_in = [&](Layer layer) {
        return static_cast<double>(page.header().entries) /
               page.layers()[layer.number(page.header().depth)].pages;
    };
    entries_per_page_ = entries_per_page_in(ranked_[0].route.layer);
    phase_ = has_bound ? Phase::kOnBudget : Phase::kOnTrial;
    set_out(ranked_[0].route);
    if (has_bound) {
        budget_ = ReadBudget(page.header(), entries_per_page_in(page.header().main_layer()));
        list_pages_within_bound();
    }
}

// Takes steps off probe_, and gives `visit` the data pages that they lead to.
template <typename MayGoOn, typename Visit>
void BoxScan::walk_directories(Route route, uint64_t& directory_pages, MayGoOn may_go_on,
                               Visit visit) {
    for (PageId current = 0; !probe_.empty() && may_go_on();) {
        const Step step = probe_.pop_back();
        if (step.is_data_page()) {
            visit(step);
            continue;
        }
        if (std::exchange(current, step.link.to.page) != step.link.to.page) directory_pages++;
        run_.expand(step, route, probe_);
    }
}

// Replaces the steps by the data pages that they lead to.
void BoxScan::list_pages_within_bound() {
    std::swap(steps_, probe_);
    const auto may_go_on = [&] {
        return budget_.allows(pages_read_) ||
               budget_.allows_whole_route(pages_read_ + steps_.size());
    };
    walk_directories(route_, pages_read_, may_go_on, [&](const Step& step) {
        steps_.push_back(step);
        if (run_.query().box.contains(step.link.box)) budget_.add_whole_page(entries_per_page_);
    });
    directory_pages_ = pages_read_;
}

void BoxScan::keep_to_bound() {
    if (probe_.empty() && budget_.allows_whole_route(pages_read_ + steps_.size())) {
        phase_ = Phase::kKept;
    } else if (!probe_.empty() || !budget_.allows(pages_read_) ||
               budget_.is_hopeless(pages_read_ - directory_pages_) ||
               reported_on_trial_.size() > kMaxRowsOnBudget) {
        route_ = kGuaranteedRoute;
        change_route();
    }
}

void BoxScan::change_route() {
    phase_ = Phase::kChanged;
    std::sort(reported_on_trial_.begin(), reported_on_trial_.end());
    set_out(route_);
}

void BoxScan::start_on(Route route, PageSource& source, PageId header, const Query& query,
                       Fields fields) {
    run_ = RunReader(source, RunHeaderPage(source, header).header(), query, memory_);
    fields_ = fields;
    phase_ = Phase::kKept;
    set_out(route);
}

void BoxScan::start_on_main_layer(PageSource& source, PageId header) {
    const Route route = {RunHeaderPage(source, header).header().main_layer()};
    start_on(route, source, header, Query(), Fields::kRowAndKeys);
}

void BoxScan::start_on_compact_layer(PageSource& source, PageId header) {
    const Route route = {RunHeaderPage(source, header).header().compact_layer()};
    start_on(route, source, header, Query(), Fields::kRowAndKeys);
}

void BoxScan::start_on_pages(std::span<const Link> pages, PageSource& source, PageId header,
                             const Query& query, Fields fields, const Box& sure) {
    run_ = RunReader(source, RunHeaderPage(source, header).header(), query, memory_, sure);
    fields_ = fields;
    phase_ = Phase::kKept;
    steps_.clear();
    if (!run_.header().may_hold_matches(query)) return;
    Step step;
    step.layer = run_.header().compact_layer();
    for (const Link& link : pages) {
        step.link = link;
        if (link.reaches(query.box)) steps_.push_back(step);
    }
}

void BoxScan::set_out(Route route) {
    route_ = route;
    steps_.clear();
    run_.begin(steps_);
    if (route.is_guaranteed && !steps_.empty()) steps_[0].link.to = run_.header().guaranteed_root;
}

bool BoxScan::next_page(Step& step) {
    while (!steps_.empty()) {
        step = steps_.pop_back();
        if (step.is_data_page()) return true;

        const size_t first = steps_.size();
        run_.expand(step, route_, steps_);
        // The first is about to be read anyway.
        for (size_t i = first + 1; i < steps_.size(); i++) {
            run_.source().prefetch(steps_[i].link.to.page);
        }
        std::reverse(steps_.begin() + first, steps_.end());
    }
    return false;
}

bool BoxScan::next(Vec<Entry>& out) {
    if (phase_ == Phase::kOnTrial && is_unrewarding()) reconsider_route();
    if (phase_ == Phase::kOnBudget) keep_to_bound();
    Step step;
    if (!next_page(step)) return false;
    last_page_ = step.link.to.page;
    const size_t first = out.size();
    hinted_ += run_.read_matches(step, fields_, out);
    pages_read_++;

    const std::span<Entry> matches = out.span().subspan(first);
    if (phase_ == Phase::kChanged) {
        const auto end = std::remove_if(matches.begin(), matches.end(), [&](const Entry& entry) {
            return std::binary_search(reported_on_trial_.begin(), reported_on_trial_.end(),
                                      entry.row());
        });
        out.resize(first + static_cast<size_t>(end - matches.begin()));
    } else if (phase_ == Phase::kOnTrial &&
               reported_on_trial_.size() + hinted_ + matches.size() > kMaxRowsOnTrial) {
        phase_ = Phase::kKept;
    } else if (phase_ != Phase::kKept) {
        for (const Entry& entry : matches) {
            reported_on_trial_.push_back(entry.row());
            if (!entry.is_unsure()) budget_.add_sure_match();
        }
    }
    return true;
}

// Hinted entries count, as another route would lead to copies of them that have no hints.
bool BoxScan::is_unrewarding() const {
    const double pages_of_matches =
        static_cast<double>(reported_on_trial_.size() + hinted_) / entries_per_page_;
    return static_cast<double>(pages_read_) >=
           kFreePages + kPagesPerPageOfMatches * pages_of_matches;
}

// The pages that the steps in probe_ lead to, counted no further than `limit`.
uint64_t BoxScan::count_pages(Route route, uint64_t limit, uint64_t& all_directory_pages) {
    uint64_t directory_pages = 0;
    uint64_t data_pages = 0;
    const auto may_go_on = [&] { return directory_pages + data_pages < limit; };
    walk_directories(route, directory_pages, may_go_on, [&](const Step& step) {
        const bool looks_up = run_.header().is_coarse(step.layer) && run_.divides_query(step);
        data_pages += looks_up ? kPagesWithLookups : 1;
    });
    probe_.clear();
    all_directory_pages += directory_pages;
    return directory_pages + data_pages;
}

uint64_t BoxScan::lookups_on(Route route) const {
    return run_.header().is_coarse(route.layer) ? static_cast<uint64_t>(lookups_) : 0;
}

void BoxScan::reconsider_route() {
    phase_ = Phase::kKept;
    uint64_t spent = 0;
    probe_.append(steps_.span());
    uint64_t best = count_pages(route_, UINT64_MAX, spent);
    if (best <= kNearlyDonePages) return;
    // The pages read so far tell more about the matches than the estimate did.
    const auto matches_per_page =
        static_cast<double>(reported_on_trial_.size()) / static_cast<double>(pages_read_);
    if (fields_ == Fields::kRowAndKeys)
        lookups_ = matches_per_page * static_cast<double>(pages_read_ + best);
    best += lookups_on(route_);

    const auto probe = [&](Route route) {
        const uint64_t lookups = lookups_on(route);
        if (lookups >= best) return;
        run_.begin(probe_);
        const uint64_t pages = lookups + count_pages(route, best - lookups, spent);
        if (pages >= best) return;
        best = pages;
        route_ = route;
        phase_ = Phase::kChanged;
    };
    // No estimate sees what the priority sets will save, so the paper's route is always tried.
    probe({{}, true});
    for (size_t i = 1; i < ranked_count_ && 2 * spent < best; i++) probe(ranked_[i].route);
    for (uint8_t y_level = 1; y_level < run_.header().depth && 2 * spent < best; y_level++) {
        probe({{y_level, 0}, true});
    }
    if (phase_ == Phase::kChanged) change_route();
}

}  // namespace range3d
