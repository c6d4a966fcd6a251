#include "classes/globe.h"

#include <numbers>

#include "classes/column_class.h"
#include "types/postgis_value.h"

namespace range3d {
namespace {

// It depends on the SRID, so the distance operator is asked for a quarter of the equator.
double radius_of_sphere(Oid type, int32 srid) {
    if (srid == kWgs84Srid) return kMeanRadius;
    const double points[2][2] = {{0, 0}, {90, 0}};
    ValueSpace spaces[2];
    const Oid types[] = {type, type};
    const Datum ends[] = {PostgisValue::write({srid, true, 2, points[0]}, spaces[0].bytes),
                          PostgisValue::write({srid, true, 2, points[1]}, spaces[1].bytes)};
    const std::optional<Datum> metres = call_postgis("geography_distance_knn", types, ends);
    return metres ? DatumGetFloat8(*metres) / (std::numbers::pi / 2) : 0;
}

}  // namespace

// Of other spheroids than the earth's, it assumes only that the short axis is two thirds of the
// long one, or more.
double least_radius(Oid geography, int32 srid, bool is_spheroid) {
    const double radius = radius_of_sphere(geography, srid);
    if (!is_spheroid) return radius;
    const bool is_earth = std::fabs(radius / kMeanRadius - 1) < 1e-3;
    return radius * (is_earth ? 0.99 : 0.5);
}

}  // namespace range3d
