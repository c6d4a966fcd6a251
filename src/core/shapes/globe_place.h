// A globe place measures from one place to keys that are degrees on x and y, by the chord through
// a sphere of radius 1.
//
// A longitude repeats after 360 degrees. A latitude of up to 180 comes back down the same meridian,
// as in PostGIS. What is farther out may be anywhere.
#pragma once

#include "core/base/target.h"

namespace range3d {

class GlobePlace final : public Outline {
public:
    static bool admits(double longitude, double latitude);

    // It must admit them. The place may reach as far around them as a chord of `spread`.
    GlobePlace(double longitude, double latitude, double spread);

    double distance_to(const Rectangle& rectangle, double limit) const override;

    // Holds every place within the distance. Its longitudes may reach past the date line.
    Rectangle range_within(double distance) const;

private:
    double chord_to(Interval latitudes, double longitude_gap, double limit) const;

    double longitude_;  // in degrees
    double latitude_;   // in radians
    double cosine_;     // of that
    double spread_;
};

}  // namespace range3d
