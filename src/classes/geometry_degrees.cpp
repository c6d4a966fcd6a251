#include "classes/geometry_degrees.h"

#include <cfloat>
#include <numbers>

#include "classes/globe.h"
#include "core/shapes/degree_box.h"
#include "core/shapes/globe_place.h"
#include "core/shapes/near_target.h"
#include "types/postgis_value.h"

namespace range3d {
namespace {

constexpr double kDegreesPerRadian = 180 / std::numbers::pi;

// Not positive unless the globe is about as round as the earth.
double radius_for(const RegionValue& call, int32 srid) {
    if (call.predicate() == Predicate::kNearOnGlobe)
        return least_radius(call.operand_type(), srid, DatumGetBool(call.option()));
    if (call.predicate() == Predicate::kNearOnSphere) return DatumGetFloat8(call.option());

    // The stored form of a spheroid starts with its two radii.
    Spheroid globe = kWgs84;
    if (call.has(RegionValue::kOption))
        memcpy(&globe, DatumGetPointer(call.option()), sizeof(globe));
    constexpr double kMaxFlattening = 0.02;
    constexpr double kRoomForSeries = 0.999;  // by which PostGIS computes a way's length
    const double flattening = 1 - globe.polar_radius / globe.equatorial_radius;
    return flattening >= 0 && flattening <= kMaxFlattening ? kRoomForSeries * globe.least_radius()
                                                           : 0;
}

// A geography's box is around its unit vectors.
const GlobePlace* place_around(const Extent& box) {
    GlobeCap::Vector middle;
    std::ranges::transform(box, middle.begin(),
                           [](Interval side) { return (side.lo + side.hi) / 2; });
    const double length = vector_length(middle[kX], middle[kY], middle[kZ]);
    if (!(length > FLT_EPSILON && length < 2)) return nullptr;
    GlobeCap::Vector reach;
    for (int axis = 0; axis < kAxes; axis++)
        reach[axis] =
            std::max(box[axis].hi - middle[axis] / length, middle[axis] / length - box[axis].lo);
    return make<GlobePlace>(
        kDegreesPerRadian * std::atan2(middle[kY], middle[kX]),
        kDegreesPerRadian * std::atan2(middle[kZ], std::hypot(middle[kX], middle[kY])),
        vector_length(reach[kX], reach[kY], reach[kZ]) + 4 * FLT_EPSILON);
}

// Null if it may be anywhere.
const GlobePlace* place_of(const PostgisValue& operand, bool is_geography) {
    if (operand.is_point()) {
        const double longitude = operand.coordinate(kX);
        const double latitude = operand.coordinate(kY);
        return GlobePlace::admits(longitude, latitude) ? make<GlobePlace>(longitude, latitude, 0)
                                                       : nullptr;
    }
    const std::optional<Extent> box =
        is_geography && !operand.has_m() ? operand.float_extent() : std::nullopt;
    return box ? place_around(*box) : nullptr;
}

Region region_in(const DegreeBox& box) {
    Region region = region_of(box);
    region.sure = Box::nothing();
    return region;
}

// && goes by a cached box, which may be stale, and ST_Intersects by both that and the coordinates.
Region in_tile(const PostgisValue& tile) {
    if (!tile.is_readable()) return Region::unknown();
    const std::optional<Extent> box = tile.float_extent();
    const std::optional<Extent> extent = tile.extent();
    if (!box || !extent) return box || extent ? Region::unknown() : Region();

    Interval radians[2];
    for (const int axis : {kX, kY}) {
        const auto [a, b] = std::pair((*box)[axis], (*extent)[axis]);
        if (!std::isfinite(a.lo + a.hi + b.lo + b.hi)) return Region::unknown();
        const Interval side = {std::min(a.lo, b.lo) / kWgs84.equatorial_radius,
                               std::max(a.hi, b.hi) / kWgs84.equatorial_radius};
        const double margin = 4 * FLT_EPSILON * std::max(-side.lo, side.hi) + 1e-9;
        radians[axis] = {side.lo - margin, side.hi + margin};
    }
    const auto longitude = [](double x) {
        return std::clamp(kDegreesPerRadian * x, -181.0, 181.0);
    };
    const auto latitude = [](double y) { return kDegreesPerRadian * std::atan(std::sinh(y)); };
    constexpr double kErrorAtPole = 1e-9;
    return region_in(DegreeBox(
        {{longitude(radians[kX].lo), longitude(radians[kX].hi)},
         {latitude(radians[kY].lo) - kErrorAtPole, latitude(radians[kY].hi) + kErrorAtPole}},
        nullptr));
}

}  // namespace

Origin origin_in_degrees(const RegionValue& call) {
    Origin origin;
    const bool is_geography = call.predicate() == Predicate::kNearOnGlobe;
    // The functions on geometry give -1 for what is empty, where those on geography give NULL.
    origin.targets[Form::kEmpty].is_null = is_geography;
    origin.least = is_geography ? 0 : -HUGE_VAL;

    const PostgisValue operand(call.operand(), call.operand_type());
    if (!operand.is_readable()) return origin;
    if (is_geography && operand.has_no_parts()) {
        for (Target& target : origin.targets.items) target.is_null = true;
        return origin;
    }
    const GlobePlace* place = place_of(operand, is_geography);
    const double radius = radius_for(call, operand.srid());
    if (place == nullptr || !(radius > 1 / kMaxLength && radius < kMaxLength)) return origin;

    origin.scale = radius;
    origin.has_chords = true;
    Target& target = origin.targets[Form::kPoint];
    for (const int axis : {kX, kY}) target.measure(axis, {-HUGE_VAL, HUGE_VAL});
    target.outline = place;
    origin.targets[Form::kFlat] = target;
    return origin;
}

void match_call_in_degrees(const Column& column, const RegionValue& call, ByForm<Region>& regions) {
    Region& points = regions[Form::kPoint];
    points = regions[Form::kOdd] = Region::unknown();
    if (call.predicate() == Predicate::kInMercator) {
        if (PostgisTypmod(column.typmod).srid == kWgs84Srid)
            points = in_tile(PostgisValue(call.operand(), column.type));
    } else {
        const Origin origin = origin_in_degrees(call);
        const Target& target = origin.targets[Form::kPoint];
        const double length = length_within(origin, call.radius());
        if (!origin.targets[Form::kEmpty].is_null) regions[Form::kEmpty] = Region::unknown();
        if (target.is_null) points = {};
        if (const auto* place = static_cast<const GlobePlace*>(target.outline);
            place != nullptr && length >= 0)
            points =
                region_in(DegreeBox(place->range_within(length), make<NearTarget>(target, length)));
    }
    regions[Form::kFlat] = points;
}

}  // namespace range3d
