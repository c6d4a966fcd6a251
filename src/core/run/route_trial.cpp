#include "core/run/route_trial.h"

namespace range3d {
namespace {

// A route may read this many data pages, and this many more for each page's worth of matches,
// before others are surveyed.
constexpr double kFreePages = 16;
constexpr double kPagesPerPageOfMatches = 8;

// With no more left to read than this, no other route could repay its survey and a new start.
constexpr uint64_t kNearlyDonePages = 16;

// What a coarse page costs where even its near misses must be looked up.
constexpr uint64_t kPagesWithLookups = 16;

// After so many matches the route is kept, which bounds the rows that a scan must remember.
constexpr double kMaxRows = 2048;

// No further than `limit`.
uint64_t count_pages(Walker& walker, std::optional<Route> route, uint64_t limit, uint64_t& spent) {
    uint64_t directory_pages = 0;
    uint64_t data_pages = 0;
    const auto may_go_on = [&] { return directory_pages + data_pages < limit; };
    walker.survey(route, directory_pages, may_go_on, [&](const Step& step) {
        const RunReader& run = walker.run();
        const bool looks_up = run.header().is_coarse(step.layer) && run.divides_query(step);
        data_pages += looks_up ? kPagesWithLookups : 1;
    });
    spent += directory_pages;
    return directory_pages + data_pages;
}

}  // namespace

void RouteTrial::start(const RunHeaderPage& run, Walker& walker) {
    ranked_count_ = rank_routes(run, walker.run().query(), walker.run().gives_keys(), ranked_);
    entries_per_page_ = run.entries_per_page(ranked_[0].route.layer);
    pages_ = matches_ = hinted_ = 0;
    walker.set_out(ranked_[0].route);
}

void RouteTrial::note_page(std::span<const Entry> matches, size_t hinted) {
    pages_++;
    matches_ += static_cast<double>(matches.size());
    hinted_ += static_cast<double>(hinted);
}

std::optional<Route> RouteTrial::settle(Walker& walker) {
    // Hinted entries count, as another route would lead to copies of them that have no hints.
    const double yield = matches_ + hinted_;
    if (yield > kMaxRows) return walker.route();
    if (pages_ < kFreePages + kPagesPerPageOfMatches * (yield / entries_per_page_))
        return std::nullopt;
    return shortest_route(walker);
}

Route RouteTrial::shortest_route(Walker& walker) const {
    const RunHeader& header = walker.run().header();
    Route shortest = walker.route();
    uint64_t spent = 0;
    uint64_t best = count_pages(walker, std::nullopt, UINT64_MAX, spent);
    if (best <= kNearlyDonePages) return shortest;

    // The pages read so far tell more about the matches than the estimate did.
    const auto matches =
        static_cast<uint64_t>(matches_ / pages_ * (pages_ + static_cast<double>(best)));
    const auto lookups_on = [&](Route route) {
        return walker.run().gives_keys() && header.is_coarse(route.layer) ? matches : 0;
    };
    best += lookups_on(shortest);
    const auto consider = [&](Route route) {
        const uint64_t lookups = lookups_on(route);
        if (lookups >= best) return;
        const uint64_t pages = lookups + count_pages(walker, route, best - lookups, spent);
        if (pages < best) shortest = route;
        best = std::min(best, pages);
    };
    // No estimate sees what the priority sets will save, so the paper's route is always tried.
    consider({{}, true});
    for (size_t i = 1; i < ranked_count_ && 2 * spent < best; i++) consider(ranked_[i].route);
    for (uint8_t y_level = 1; y_level < header.depth && 2 * spent < best; y_level++)
        consider({{y_level, 0}, true});
    return shortest;
}

}  // namespace range3d
