// These tell how large the globe is on which PostGIS measures a geography.
#pragma once

#include "core/shapes/globe_cap.h"
#include "server/pg.h"

namespace range3d {

constexpr int32 kWgs84Srid = 4326;
constexpr Spheroid kWgs84 = {6378137, 6356752.314245179};

// What PostGIS measures on if it is told not to use the spheroid.
constexpr double kMeanRadius = (2 * kWgs84.equatorial_radius + kWgs84.polar_radius) / 3;
constexpr Spheroid kWgs84Sphere = {kMeanRadius, kMeanRadius};

// No way on the SRID's sphere, or on its spheroid, is more curved than a circle of this radius.
double least_radius(Oid geography, int32 srid, bool is_spheroid);

}  // namespace range3d
