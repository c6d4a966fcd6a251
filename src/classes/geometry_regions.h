// These give the shapes of calls on a geometry column, and the figure that a nearest search
// measures from. They accept a point only where PostGIS is sure to, and leave all that is unusual
// to it.
#pragma once

#include "classes/column_class.h"
#include "core/shapes/figure.h"

namespace range3d {

void match_geometry_call(const Column& column, const RegionValue& call, OperandCache& cache,
                         ByForm<Region>& regions);

// Null for a point, and for anything unusual.
const Figure* figure_of(Datum geometry, Oid type, OperandCache& cache);

}  // namespace range3d
