#include "sample/rank_scale.h"

#include <algorithm>
#include <cfloat>
#include <cmath>

namespace range3d {

void RankScale::fit(const double* sorted, int count) {
    for (int i = 0; i <= kBuckets; i++) bounds_[i] = sorted[int64_t{count - 1} * i / kBuckets];

    int distinct = 1;
    step_ = DBL_MAX;
    for (int i = 1; i < count; i++) {
        if (sorted[i] == sorted[i - 1]) continue;
        distinct++;
        step_ = std::min(step_, sorted[i] - sorted[i - 1]);
    }
    mean_ranks_per_value_ = static_cast<double>(kMaxRank) / distinct;
}

double RankScale::ranks_per_step(double value) const {
    // Beside a very common value, the difference would count that value's rows.
    return std::min(rank_of(value + step_ / 2) - rank_of(value - step_ / 2), mean_ranks_per_value_);
}

double RankScale::rank_of(double value) const {
    if (value <= min()) return 0;
    if (value > max()) return kMaxRank;

    // A binary search without branches, for bounds_[bucket] < value <= bounds_[bucket + 1].
    int bucket = 0;
    for (int step = (kBuckets + 1) / 2; step > 0; step /= 2) {
        bucket += bounds_[bucket + step] < value ? step : 0;
    }
    const double lo = bounds_[bucket];
    const double hi = bounds_[bucket + 1];
    const double share = value == hi ? 1 : std::isinf(hi - lo) ? 0.5 : (value - lo) / (hi - lo);
    return (bucket + share) * kBucketRanks;
}

double RankScale::value_at(double rank) const {
    const int bucket = std::min(static_cast<int>(rank) / kBucketRanks, kBuckets - 1);
    const double lo = bounds_[bucket];
    const double hi = bounds_[bucket + 1];
    if (!std::isfinite(hi - lo)) return std::isfinite(lo) ? lo : hi;
    return std::min(hi, lo + (hi - lo) * (rank / kBucketRanks - bucket));
}

}  // namespace range3d
