// These are the functions of PostGIS that an index on a geometry serves, and the strategies of the
// operators that it serves them by.
#pragma once

#include <span>

#include "classes/served_function.h"

namespace range3d {

// An operator's strategy is its relation, as GiST numbers those, plus the arithmetic that it works
// in.
enum GeometryArithmetic : StrategyNumber {
    kFloats2d = 0,    // &&, @, ~, ~= and the positions: x and y, rounded outwards to float4
    kFloatsNd = 20,   // &&&, @@, ~~, ~~=: likewise, with Z and M where both sides have them
    kDoubles3d = 40,  // &/&, <<@, @>>, ~==: in doubles, with a missing Z at 0
};

std::span<const ServedFunction> geometry_functions();

}  // namespace range3d
