// A query of a guaranteed shape has a budget of pages to read in the layers. If it spends that, it
// changes over to the guaranteed structure. Not knowing its k, the query earns pages by the matches
// that it is sure of.
#pragma once

#include "core/run/walker.h"

namespace range3d {

class ReadBudget final : public RoutePolicy {
public:
    void start(const RunHeaderPage& run, Walker& walker) override;
    void note_page(std::span<const Entry> matches, size_t hinted) override;
    std::optional<Route> settle(Walker& walker) override;

private:
    bool allows_reads(double beyond = 0) const;
    bool allows_whole_route() const;

    double block_ = 1;
    double squared_levels_ = 0;
    double structure_factor_ = 0;
    Vec<Step> route_pages_;
    bool has_whole_route_ = false;
    uint64_t directory_pages_ = 0;
    size_t data_pages_ = 0;
    size_t matches_ = 0;
    double sure_matches_ = 0;
    double matches_in_whole_pages_ = 0;  // which are sure before they are read
};

}  // namespace range3d
