// The keys of a plain column that compare in a given way with a value, maybe of another type.
#pragma once

#include "core/base/keys.h"
#include "server/pg.h"

extern "C" {
#include "access/stratnum.h"
}

namespace range3d {

struct ComparisonRange {
    Key lo;  // above `hi` if nothing matches
    Key hi;

    // If not, the range holds every match but only the operator can tell which they are.
    bool is_exact;
};

ComparisonRange comparison_range(Oid column_type, StrategyNumber strategy, Oid value_type,
                                 Datum value);

}  // namespace range3d
