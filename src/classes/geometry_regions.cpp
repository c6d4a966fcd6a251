#include "classes/geometry_regions.h"

#include <cfloat>

#include "core/shapes/ball.h"
#include "core/shapes/vicinity.h"
#include "types/postgis_value.h"

namespace range3d {
namespace {

// What a search needs of an operand.
struct Prepared {
    int32 srid = 0;
    bool is_bounded = false;  // if not, it may match anything
    bool is_point = false;
    bool has_z = false;              // that bounds distances
    std::optional<Extent> extent{};  // none if it is empty
    std::optional<Extent> cached_extent{};
    const Figure* figure = nullptr;
};

bool is_within(const Extent& extent, int axes, double limit) {
    return std::all_of(extent.begin(), extent.begin() + axes, [&](Interval side) {
        return std::fabs(side.lo) <= limit && std::fabs(side.hi) <= limit;
    });
}

// A figure has no Z, so in space an operand is known by its extent.
template <int kMeasuredAxes>
const void* prepare(Datum datum, Oid type) {
    auto* prepared = make<Prepared>();
    const PostgisValue value(datum, type);
    if (!value.is_readable()) return prepared;
    const PostgisFigure read =
        value.is_point() ? PostgisFigure{nullptr, true, true} : value.figure();
    if (!read.is_bounded) return prepared;

    *prepared = {
        .srid = value.srid(),
        .is_point = value.is_point(),
        .has_z = kMeasuredAxes == kAxes && value.z_bounds_distances() && read.is_bounded_in_z,
        .cached_extent = value.cached_extent(),
        .figure = kMeasuredAxes == kAxes ? nullptr : read.figure};
    prepared->extent = prepared->figure != nullptr
                           ? Extent{read.figure->bounds().x, read.figure->bounds().y}
                           : value.extent();
    prepared->is_bounded =
        !prepared->extent || is_within(*prepared->extent, prepared->has_z ? kAxes : 2, kMaxLength);
    return prepared;
}

Box keys_around(const Extent& extent, int axes, double distance) {
    Box box = Box::everything();
    for (int axis = 0; axis < axes; axis++)
        clip_to_floats(box, axis, extent[axis].lo - distance, extent[axis].hi + distance);
    return box;
}

// The points within the radius of the operand on their first axes.
Region near(const Prepared& operand, const Extent& extent, int axes, double radius) {
    if (operand.figure != nullptr) return region_of(Vicinity(*operand.figure, radius));
    if (operand.is_point) {
        const double center[] = {extent[kX].lo, extent[kY].lo, extent[kZ].lo};
        return region_of(Ball(std::span(center, axes), Band::around(radius)));
    }
    // The room that PostGIS's own boxes leave for rounding, and its tolerance for arcs.
    constexpr double kArcTolerance = 1e-8;
    double magnitude = radius;
    for (const Interval side : std::span(extent).first(axes))
        magnitude = std::max({magnitude, -side.lo, side.hi});
    return Region::within(
        keys_around(extent, axes, radius + FLT_EPSILON * magnitude + kArcTolerance));
}

// The functions begin by comparing boxes, and the operand's may be stale. With anything but an
// area, they go on in GEOS.
Box sure_to_be_in(const Prepared& operand) {
    if (operand.figure == nullptr || !operand.figure->has_area()) return Box::nothing();
    return operand.cached_extent ? keys_around(*operand.cached_extent, 2, 0) : Box::everything();
}

}  // namespace

void match_geometry_call(const Column& column, const RegionValue& call, OperandCache& cache,
                         ByForm<Region>& regions) {
    const double radius = call.radius();
    if (std::isnan(radius)) return;
    const bool is_in_space = call.predicate() == Predicate::kNearInSpace;
    const auto& operand = *static_cast<const Prepared*>(
        cache.get(call.operand(), column.type, call.has_fixed_operand(),
                  is_in_space ? prepare<kAxes> : prepare<2>));
    Region& points = regions[Form::kPoint];
    Region& flat = regions[Form::kFlat];
    regions[Form::kOdd] = Region::unknown();
    // A negative radius is an error, and a huge one reaches even what is empty.
    if (radius < 0 || radius >= kMaxLength || !operand.is_bounded) {
        points = flat = regions[Form::kEmpty] = Region::unknown();
        return;
    }
    if (!operand.extent) return;

    const bool measures_z = operand.has_z && column.key_count == kAxes;
    flat = near(operand, *operand.extent, 2, radius);
    // Without a Z on both sides, the function gives a notice. Or the keys lack the row's Z.
    if (is_in_space) flat.sure = Box::nothing();
    flat.is_rough |= operand.has_z && !measures_z && PostgisTypmod(column.typmod).may_have_z;
    if (call.predicate() == Predicate::kIn) flat.sure = sure_to_be_in(operand);
    points = measures_z ? near(operand, *operand.extent, kAxes, radius) : flat;

    // The function raises an error for a row with another SRID.
    const int32 srid = PostgisTypmod(column.typmod).srid;
    if (srid <= 0 || srid != operand.srid) points.sure = flat.sure = Box::nothing();
}

const Figure* figure_of(Datum geometry, Oid type, OperandCache& cache) {
    return static_cast<const Prepared*>(cache.get(geometry, type, false, prepare<2>))->figure;
}

}  // namespace range3d
