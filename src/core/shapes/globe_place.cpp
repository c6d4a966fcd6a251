#include "core/shapes/globe_place.h"

#include <numbers>

namespace range3d {
namespace {

constexpr double kRadiansPerDegree = std::numbers::pi / 180;
constexpr double kTurn = 360;
constexpr double kPole = 90;

// Beyond this, a longitude's rounding would exceed the error below.
constexpr double kMaxLongitude = 1e6;

// Some 6 mm on the earth, and far above any rounding.
constexpr double kError = 1e-9;

double haversine(double angle) {
    const double sine = std::sin(angle / 2);
    return sine * sine;
}

// The shorter way round, in degrees.
double gap_between(double longitude, Interval longitudes) {
    const double half_width = (longitudes.hi - longitudes.lo) / 2;
    const double offset = std::fabs(longitudes.lo + half_width - longitude);
    const double to_middle = offset > kTurn / 2 ? std::fabs(std::remainder(offset, kTurn)) : offset;
    return std::max(0.0, to_middle - half_width);
}

double folded(double latitude) {
    return std::fabs(latitude) > kPole ? std::copysign(2 * kPole, latitude) - latitude : latitude;
}

}  // namespace

bool GlobePlace::admits(double longitude, double latitude) {
    return std::fabs(longitude) <= kMaxLongitude && std::fabs(latitude) <= 2 * kPole;
}

GlobePlace::GlobePlace(double longitude, double latitude, double spread)
    : longitude_(std::remainder(longitude, kTurn)),
      latitude_(folded(latitude) * kRadiansPerDegree),
      cosine_(std::cos(latitude_)),
      spread_(spread) {}

// To a stretch of a meridian. All in radians.
double GlobePlace::chord_to(Interval latitudes, double longitude_gap, double limit) const {
    const double gap = std::max({0.0, latitudes.lo - latitude_, latitude_ - latitudes.hi});
    const double below_its_chord = gap * (1 - gap * gap / 24) - kError;
    if (below_its_chord > limit) return below_its_chord;

    const double across = cosine_ * haversine(longitude_gap);
    const auto to = [&](double latitude) {
        return haversine(latitude - latitude_) + across * std::cos(latitude);
    };
    double least = to(latitudes.lo);
    if (latitudes.lo < latitudes.hi) {
        // Where the meridian's great circle comes nearest.
        const double foot = std::atan2(std::sin(latitude_), cosine_ * std::cos(longitude_gap));
        least =
            std::min({least, to(latitudes.hi), to(std::clamp(foot, latitudes.lo, latitudes.hi))});
    }
    return 2 * std::sqrt(std::max(0.0, least));
}

double GlobePlace::distance_to(const Rectangle& rectangle, double limit) const {
    const auto [x, y] = rectangle;
    if (!admits(x.lo, y.lo) || !admits(x.hi, y.hi)) return 0;
    // Rounding must not put a rectangle farther away than a point in it.
    const double margin = spread_ + (x.lo == x.hi && y.lo == y.hi ? kError : 2 * kError);

    Interval latitudes = {std::min(folded(y.lo), folded(y.hi)),
                          std::max(folded(y.lo), folded(y.hi))};
    if (y.lo <= -kPole && -kPole <= y.hi) latitudes.lo = -kPole;
    if (y.lo <= kPole && kPole <= y.hi) latitudes.hi = kPole;
    const double chord =
        chord_to({latitudes.lo * kRadiansPerDegree, latitudes.hi * kRadiansPerDegree},
                 gap_between(longitude_, x) * kRadiansPerDegree, limit + margin + kError);
    return std::max(0.0, chord - margin);
}

Rectangle GlobePlace::range_within(double distance) const {
    const double angle = 2 * std::asin(std::min(1.0, (distance + spread_ + 4 * kError) / 2));
    const bool holds_pole = std::fabs(latitude_) + angle + kError >= kPole * kRadiansPerDegree;
    const double half_width =
        holds_pole ? kTurn / 2
                   : std::asin(std::min(1.0, std::sin(angle) / cosine_)) / kRadiansPerDegree;
    return {{longitude_ - half_width, longitude_ + half_width},
            {(latitude_ - angle) / kRadiansPerDegree, (latitude_ + angle) / kRadiansPerDegree}};
}

}  // namespace range3d
