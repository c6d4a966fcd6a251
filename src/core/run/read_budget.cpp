#include "core/run/read_budget.h"

namespace range3d {
namespace {

// Times log_B^2 N + k/B.
constexpr double kFactor = 4;

// If so many pages had so small a share of sure matches, the rest will not earn their reads.
constexpr size_t kTellingPages = 4;
constexpr double kLeastYield = 1.0 / 64;

// After so many matches the route is left, which bounds the rows that a scan must remember.
constexpr size_t kMaxRows = 65536;

}  // namespace

void ReadBudget::start(const RunHeaderPage& run, Walker& walker) {
    const Box& box = walker.run().query().box;
    RankedRoute ranked[kMaxLayers];
    // The bound has no room for a read for each match.
    rank_routes(run, shares_of(run, box), walker.run().gives_keys() ? HUGE_VAL : 0, ranked);
    const double entries_per_page = run.entries_per_page(ranked[0].route.layer);
    block_ = std::max(2.0, run.entries_per_page(run.header().main_layer()));
    const double levels = std::log(static_cast<double>(run.header().entries)) / std::log(block_);
    squared_levels_ = levels * levels;
    structure_factor_ = typical_reads_factor(run.header().guarantee);
    directory_pages_ = data_pages_ = matches_ = 0;
    sure_matches_ = matches_in_whole_pages_ = 0;

    walker.set_out(ranked[0].route);
    route_pages_.clear();
    const auto may_go_on = [&] { return allows_reads() || allows_whole_route(); };
    has_whole_route_ =
        walker.survey(std::nullopt, directory_pages_, may_go_on, [&](const Step& step) {
            route_pages_.push_back(step);
            if (box.contains(step.link.box)) matches_in_whole_pages_ += entries_per_page;
        });
    walker.keep_to(route_pages_.span());
}

// Whether the pages read so far, and so many more, are within the budget.
bool ReadBudget::allows_reads(double beyond) const {
    const double earned = std::max(sure_matches_, matches_in_whole_pages_) / block_;
    return static_cast<double>(directory_pages_ + data_pages_) + beyond <=
           kFactor * (squared_levels_ + earned);
}

// A route of known length is kept if the guaranteed structure would be no shorter.
bool ReadBudget::allows_whole_route() const {
    return allows_reads(static_cast<double>(route_pages_.size() - data_pages_) -
                        (structure_factor_ - kFactor) * squared_levels_);
}

void ReadBudget::note_page(std::span<const Entry> matches, size_t /*hinted*/) {
    data_pages_++;
    matches_ += matches.size();
    for (const Entry& entry : matches) sure_matches_ += entry.is_unsure() ? 0 : 1;
}

std::optional<Route> ReadBudget::settle(Walker& walker) {
    if (has_whole_route_ && allows_whole_route()) return walker.route();
    const bool is_hopeless =
        data_pages_ >= kTellingPages &&
        sure_matches_ < kLeastYield * block_ * static_cast<double>(data_pages_);
    if (has_whole_route_ && allows_reads() && !is_hopeless && matches_ <= kMaxRows)
        return std::nullopt;
    return kGuaranteedRoute;
}

}  // namespace range3d
