// PostGIS's geography: the three axes of a point's unit vector, in which its operators work too. So
// the poles and the date line are places like any other. Shapes are odd.
#include <cfloat>
#include <numbers>

#include "classes/column_class.h"
#include "classes/globe.h"
#include "types/postgis_value.h"

namespace range3d {
namespace {

// Keys are rounded to this many parts of the radius, some 6 mm, which makes them short decimals.
constexpr double kGrid = 1e9;

// Above that rounding and any difference between PostGIS's vector and ours.
constexpr double kKeyError = 1 / kGrid;

using Vector = GlobeCap::Vector;

// None unless the value is a point with finite coordinates.
std::optional<Vector> unit_vector_of(const PostgisValue& value) {
    if (!value.is_readable() || !value.is_point()) return std::nullopt;
    const double longitude = value.coordinate(kX) * std::numbers::pi / 180;
    const double latitude = value.coordinate(kY) * std::numbers::pi / 180;
    if (!std::isfinite(longitude) || !std::isfinite(latitude)) return std::nullopt;
    return Vector{std::cos(latitude) * std::cos(longitude),
                  std::cos(latitude) * std::sin(longitude), std::sin(latitude)};
}

// && goes by a cached box, which _ST_Expand may have changed, and misreads one if there is an M.
bool has_misleading_box(const PostgisValue& value, const Vector& vector) {
    const std::optional<Extent> cached = value.cached_extent();
    for (int axis = 0; cached && axis < kAxes; axis++) {
        constexpr double kError = 4 * DBL_EPSILON;
        const Interval least = round_to_floats({vector[axis] - kError, vector[axis] - kError});
        const Interval most = round_to_floats({vector[axis] + kError, vector[axis] + kError});
        const auto [lo, hi] = (*cached)[axis];
        if (value.has_m() || !(least.lo <= lo && lo <= most.lo && least.hi <= hi && hi <= most.hi))
            return true;
    }
    return false;
}

bool is_finite(const Extent& extent) {
    return std::all_of(extent.begin(), extent.end(), [](Interval side) {
        return std::isfinite(side.lo) && std::isfinite(side.hi);
    });
}

// A point overlaps a float4 box once it is past the next float4 outside.
Box keys_near(const Extent& extent, int axes, double margin) {
    Box box = Box::everything();
    for (int axis = 0; axis < axes; axis++) {
        clip_to_floats(box, axis, float_below(extent[axis].lo) - margin,
                       float_above(extent[axis].hi) + margin);
    }
    return box;
}

Region match_points(const PostgisValue& query) {
    if (!query.is_readable()) return Region::unknown();
    const std::optional<Extent> extent = query.float_extent();
    if (!extent) return {};
    if (!is_finite(*extent)) return Region::unknown();
    // For a value without a cached box, _ST_Expand and && round one in different ways.
    const double margin = kKeyError + (query.cached_extent() ? 0 : FLT_EPSILON);
    if (query.has_m()) return Region::within(keys_near(*extent, 2, margin));
    return {keys_near(*extent, kAxes, margin), keys_near(*extent, kAxes, -margin)};
}

// The points that may lie within the radius.
Region within_metres(const Column& column, const RegionValue& call) {
    const PostgisValue operand(call.operand(), column.type);
    if (!operand.is_readable()) return Region::unknown();
    if (const std::optional<Vector> center = unit_vector_of(operand)) {
        if (operand.srid() == kWgs84Srid && PostgisTypmod(column.typmod).srid == kWgs84Srid)
            return region_of(GlobeCap(DatumGetBool(call.option()) ? kWgs84 : kWgs84Sphere, *center,
                                      std::min(call.radius(), kMaxLength), kKeyError));
        const double chord =
            chord_of(call.radius() / least_radius(column.type, operand.srid(), true));
        Region region = region_of(Ball(*center, Band::around(chord, kKeyError)));
        region.sure = Box::nothing();
        return region;
    }
    const std::optional<Extent> extent = operand.float_extent();
    if (!extent) return {};
    if (!is_finite(*extent)) return Region::unknown();
    const double chord = chord_of(call.radius() / least_radius(column.type, operand.srid(), true));
    return Region::within(
        keys_near(*extent, operand.has_m() ? 2 : kAxes, chord + kKeyError + FLT_EPSILON));
}

// The functions take places that are some micrometres apart for one. A float4 box hides that,
// except at 0: at the poles, the equator and the date line.
Expr* near(const ServedCall& call) {
    const auto expanded = [&](Node* value, Node* metres) {
        return metres != nullptr ? call_of("_st_expand", call.schema, {value, metres}) : value;
    };
    return call.compare(RTOverlapStrategyNumber,
                        expanded(expanded(call.operand, call.radius), float_constant(0x1p-10)));
}

constexpr ServedFunction kFunctions[] = {
    {"st_dwithin", near, true, {Predicate::kNear, Predicate::kNear}},
    {"st_intersects", near},
    {"st_covers", near},
    {"st_coveredby", near}};

class GeographyClass final : public ColumnClass {
public:
    GeographyClass()
        : ColumnClass({.min_axes = kAxes,
                       .max_axes = kAxes,
                       .has_forms = true,
                       .settles_only_around_points = true,
                       .setup = "CREATE EXTENSION range3d_postgis"}) {}

    bool serves(Oid type) const override { return type_has_name(type, "geography"); }

    OperatorUse use_of(StrategyNumber strategy, Oid type, Oid operand_type) const override {
        if (operand_type != type) return OperatorUse::kNone;
        if (strategy == kDistanceStrategy) return OperatorUse::kOrder;
        return strategy == RTOverlapStrategyNumber ? OperatorUse::kSearch : OperatorUse::kNone;
    }

    Form to_keys(const Column& column, Datum value, Key* keys) const override {
        const PostgisValue geography(value, column.type);
        if (geography.is_readable() && geography.has_no_parts()) return Form::kEmpty;
        const std::optional<Vector> vector = unit_vector_of(geography);
        if (!vector || has_misleading_box(geography, *vector)) return Form::kOdd;
        // Adding 0 leaves no negative zero, which is no decimal.
        for (int axis = 0; axis < kAxes; axis++)
            keys[axis] = float_key(std::round((*vector)[axis] * kGrid) / kGrid + 0.0);
        return Form::kPoint;
    }

    bool has_sound_box(const Column& column, Datum value) const override {
        const PostgisValue geography(value, column.type);
        if (!geography.is_readable()) return false;
        Key keys[kAxes];
        if (geography.is_point()) return to_keys(column, value, keys) != Form::kOdd;
        const std::optional<Extent> extent = geography.cached_extent();
        return !extent || is_finite(*extent);
    }

    void match(const Column& column, const Operand& operand,
               ByForm<Region>& regions) const override {
        regions[Form::kPoint] = match_points(PostgisValue(operand.value, column.type));
        regions[Form::kOdd] = Region::unknown();
    }

    std::span<const ServedFunction> functions() const override { return kFunctions; }

    void match_call(const Column& column, const RegionValue& call, OperandCache& cache,
                    ByForm<Region>& regions) const override {
        regions[Form::kOdd] = Region::unknown();
        if (call.radius() >= 0) regions[Form::kPoint] = within_metres(column, call);
    }

    bool may_settle_calls(const Column& column) const override {
        return PostgisTypmod(column.typmod).srid == kWgs84Srid;
    }

    bool may_hold_shapes(const Column& column) const override {
        return !PostgisTypmod(column.typmod).is_point;
    }

    Origin origin_of(const Column& column, const Operand& operand) const override {
        Origin origin;
        origin.targets[Form::kEmpty].is_null = true;
        const PostgisValue query(operand.value, column.type);
        if (!query.is_readable()) return origin;

        Extent extent{};
        double margin = kKeyError;
        if (const std::optional<Vector> vector = unit_vector_of(query)) {
            for (int axis = 0; axis < kAxes; axis++)
                extent[axis] = {(*vector)[axis], (*vector)[axis]};
        } else if (const std::optional<Extent> box = query.float_extent()) {
            extent = *box;
            margin += FLT_EPSILON;
        } else {
            for (Target& target : origin.targets.items) target.is_null = true;
            return origin;
        }
        if (!is_finite(extent)) return origin;
        for (int axis = 0; axis < (query.has_m() && !query.is_point() ? 2 : kAxes); axis++) {
            origin.targets[Form::kPoint].measure(
                axis, {extent[axis].lo - margin, extent[axis].hi + margin});
        }
        origin.scale = least_radius(column.type, query.srid(), false);
        origin.has_chords = true;
        return origin;
    }

    Origin origin_of_call(const Column& column, const RegionValue& call,
                          OperandCache& cache) const override {
        Origin origin = ColumnClass::origin_of_call(column, call, cache);
        if (origin.has_chords && DatumGetBool(call.option()))
            origin.scale =
                least_radius(column.type, PostgisValue(call.operand(), column.type).srid(), true);
        return origin;
    }
};

const GeographyClass geography_class;

}  // namespace
}  // namespace range3d
