// A class of one axis turns the B-tree's five comparisons into regions here.
#pragma once

#include "classes/column_class.h"

namespace range3d {

// Keys below `lo` are less than a value, and those above `hi` greater. The rest equal it if the
// range is exact; where a value falls between two keys, `hi` is `lo` - 1.
struct EqualRange {
    Key lo;
    Key hi;
    bool is_exact;
};

inline Region region_of_comparison(StrategyNumber strategy, const EqualRange& equal) {
    const auto keys = [](Key lo, Key hi) { return Box{{lo, 0, 0}, {hi, kMaxKey, kMaxKey}}; };
    const Box less = equal.lo == 0 ? Box::nothing() : keys(0, equal.lo - 1);
    const Box greater = equal.hi == kMaxKey ? Box::nothing() : keys(equal.hi + 1, kMaxKey);
    const auto region = [&](bool admits_equal, const Box& with_equal, const Box& without) {
        if (!equal.is_exact) return Region{with_equal, without};
        return Region::exactly(admits_equal ? with_equal : without);
    };
    switch (strategy) {
        case BTLessStrategyNumber:
        case BTLessEqualStrategyNumber:
            return region(strategy == BTLessEqualStrategyNumber, keys(0, equal.hi), less);
        case BTEqualStrategyNumber:
            return region(true, keys(equal.lo, equal.hi), Box::nothing());
        case BTGreaterEqualStrategyNumber:
        case BTGreaterStrategyNumber:
            return region(strategy == BTGreaterEqualStrategyNumber, keys(equal.lo, kMaxKey),
                          greater);
        default:
            report_unknown_strategy(strategy);
    }
}

}  // namespace range3d
