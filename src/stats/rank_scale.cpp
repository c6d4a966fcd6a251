#include "stats/rank_scale.h"

#include <algorithm>
#include <cmath>

namespace range3d {

void RankScale::fit(const double* sorted, int count) {
    for (int i = 0; i <= kBuckets; i++) bounds_[i] = sorted[int64_t{count - 1} * i / kBuckets];

    int distinct = 0;
    int seen_once = 0;
    for (int i = 0; i < count; i++) {
        if (i > 0 && sorted[i] == sorted[i - 1]) continue;
        distinct++;
        if (i + 1 == count || sorted[i] != sorted[i + 1]) seen_once++;
    }
    // Good-Turing: the share of values seen once estimates the share of rows with unseen values.
    const double covered = 1 - static_cast<double>(seen_once) / count;
    ranks_per_value_ = kMaxRank * covered / distinct;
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
