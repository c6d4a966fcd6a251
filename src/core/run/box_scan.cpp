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

// After this many matches the route is kept, which bounds the rows to remember.
constexpr size_t kMaxRowsOnTrial = 2048;

}  // namespace

void BoxScan::start(PageSource& source, PageId header, const Query& query, Fields fields,
                    const Box& sure) {
    const RunHeaderPage page(source, header);
    run_ = RunReader(source, page.header(), query, memory_, sure);
    fields_ = fields;
    pages_read_ = 0;
    probe_.clear();
    reported_on_trial_.clear();
    phase_ = Phase::kKept;
    if (is_guaranteed(page.header(), query.box)) {
        set_out({});
        for (Step& root : steps_) root.link.to = page.header().guaranteed_root;
        return;
    }
    if (page.header().depth == 0 || !page.header().may_hold_matches(query)) {
        set_out({});
        return;
    }
    const AxisShares shares = shares_of(page, query.box);
    lookups_ = fields == Fields::kRowAndKeys ? estimate_matches(page, shares) : 0;
    ranked_count_ = rank_routes(page, shares, lookups_, ranked_);
    const LayerShape& layer = page.layers()[ranked_[0].route.layer.number(page.header().depth)];
    entries_per_page_ = static_cast<double>(page.header().entries) / layer.pages;
    phase_ = Phase::kOnTrial;
    set_out(ranked_[0].route);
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

void BoxScan::set_out(Route route) {
    route_ = route;
    steps_.clear();
    run_.begin(steps_);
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
    Step step;
    if (!next_page(step)) return false;
    const size_t first = out.size();
    read_page(step, out);
    pages_read_++;

    const std::span<Entry> matches = out.span().subspan(first);
    if (phase_ == Phase::kChanged) {
        const auto end = std::remove_if(matches.begin(), matches.end(), [&](const Entry& entry) {
            return std::binary_search(reported_on_trial_.begin(), reported_on_trial_.end(),
                                      entry.row());
        });
        out.resize(first + static_cast<size_t>(end - matches.begin()));
    } else if (phase_ == Phase::kOnTrial) {
        const size_t known = reported_on_trial_.size();
        if (known + matches.size() > kMaxRowsOnTrial) {
            phase_ = Phase::kKept;
            return true;
        }
        reported_on_trial_.resize(known + matches.size());
        std::transform(matches.begin(), matches.end(), reported_on_trial_.begin() + known,
                       [](const Entry& entry) { return entry.row(); });
    }
    return true;
}

bool BoxScan::is_unrewarding() const {
    const double pages_of_matches =
        static_cast<double>(reported_on_trial_.size()) / entries_per_page_;
    return static_cast<double>(pages_read_) >=
           kFreePages + kPagesPerPageOfMatches * pages_of_matches;
}

// The data pages that the steps in probe_ lead to, counted no further than `limit`.
uint64_t BoxScan::count_pages(Route route, uint64_t limit, uint64_t& directory_pages) {
    uint64_t pages = 0;
    PageId current = 0;
    while (!probe_.empty() && pages < limit) {
        const Step step = probe_.pop_back();
        if (step.is_data_page()) {
            const bool looks_up = run_.header().is_coarse(step.layer) && run_.divides_query(step);
            pages += looks_up ? kPagesWithLookups : 1;
            continue;
        }
        if (std::exchange(current, step.link.to.page) != step.link.to.page) {
            directory_pages++;
            pages++;
        }
        run_.expand(step, route, probe_);
    }
    probe_.clear();
    return pages;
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
    if (phase_ == Phase::kKept) return;
    std::sort(reported_on_trial_.begin(), reported_on_trial_.end());
    set_out(route_);
}

}  // namespace range3d
