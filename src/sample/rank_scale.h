// A RankScale maps one axis's values to their approximate rank in a sample. In ranks, any
// distribution is nearly uniform along each axis, and 16 bits are enough for a coordinate.
#pragma once

#include <cstdint>

namespace range3d {

using Rank = uint16_t;

class RankScale {
public:
    static constexpr int kBuckets = 255;
    static constexpr int kBucketRanks = 256;
    static constexpr Rank kMaxRank = kBuckets * kBucketRanks;

    // `sorted` holds at least one value and no NaN.
    void fit(const double* sorted, int count);

    double min() const { return bounds_[0]; }
    double max() const { return bounds_[kBuckets]; }

    // In [0, kMaxRank]. Never decreases as the value grows.
    double rank_of(double value) const;

    // The inverse of rank_of().
    double value_at(double rank) const;

    // Where values lie on a grid, the ranks that one of them near `value` stands for. Otherwise
    // next to none.
    double ranks_per_step(double value) const;

private:
    double bounds_[kBuckets + 1];
    double step_;  // the least gap between two values
    double mean_ranks_per_value_;
};

}  // namespace range3d
