// A trial sets out on the route that ranks best, which costs nothing to choose and is nearly always
// right. Only if that reads pages without yield does it survey the others.
#pragma once

#include "core/run/walker.h"

namespace range3d {

class RouteTrial final : public RoutePolicy {
public:
    void start(const RunHeaderPage& run, Walker& walker) override;
    void note_page(std::span<const Entry> matches, size_t hinted) override;
    std::optional<Route> settle(Walker& walker) override;

private:
    Route shortest_route(Walker& walker) const;

    RankedRoute ranked_[kMaxLayers] = {};
    size_t ranked_count_ = 0;
    double entries_per_page_ = 1;
    double pages_ = 0;
    double matches_ = 0;
    double hinted_ = 0;
};

}  // namespace range3d
