// These serve calls that take a geometry's x and y for degrees: distances on the globe, and tiles
// in Web Mercator. They only ever rule points out.
#pragma once

#include "classes/column_class.h"

namespace range3d {

inline bool is_in_degrees(const RegionValue& call) {
    return call.predicate() >= Predicate::kNearOnGlobe;
}

void match_call_in_degrees(const Column& column, const RegionValue& call, ByForm<Region>& regions);

// For a distance.
Origin origin_in_degrees(const RegionValue& call);

}  // namespace range3d
