// The strategies of PostGIS's geometry. An operator's number is its relation, as GiST numbers
// those, plus that of the arithmetic in which it works.
#pragma once

#include "classes/column_class.h"

namespace range3d {

enum GeometryArithmetic : StrategyNumber {
    kFloats2d = 0,    // &&, @, ~, ~= and the positions: x and y, rounded outwards to float4
    kFloatsNd = 20,   // &&&, @@, ~~, ~~=: likewise, with Z and M where both sides have them
    kDoubles3d = 40,  // &/&, <<@, @>>: exact, with a missing Z at 0
};

}  // namespace range3d
