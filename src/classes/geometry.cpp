// PostGIS's geometry: three exact axes, or x and y alone beside another column. M is never stored.
// A point without Z is flat. Shapes are odd, and so are points that PostGIS's float4 boxes cannot
// hold, or whose cached box lies elsewhere.
#include <cfloat>

#include "classes/column_class.h"
#include "classes/geometry_degrees.h"
#include "classes/geometry_functions.h"
#include "classes/geometry_regions.h"
#include "types/postgis_value.h"

namespace range3d {
namespace {

constexpr StrategyNumber kBoxDistance = kDistanceStrategy + 1;  // <#>
constexpr StrategyNumber kNdDistance = kDistanceStrategy + 2;   // <<->>

// PostGIS stops comparing an axis, and measuring a distance, at FLT_MAX.
constexpr double kMaxCoordinate = 1e37;

static_assert(sizeof(ValueSpace) >= PostgisValue::kMaxWrittenBytes);

struct Condition {
    explicit Condition(StrategyNumber strategy)
        : arithmetic(strategy / kFloatsNd * kFloatsNd), relation(strategy % kFloatsNd) {}

    bool has_tolerance() const {
        return arithmetic == kDoubles3d && relation == RTSameStrategyNumber;
    }

    StrategyNumber arithmetic;
    StrategyNumber relation;
};

bool is_moderate(const Extent& extent) {
    return std::all_of(extent.begin(), extent.end(), [](Interval side) {
        return std::fabs(side.lo) < kMaxCoordinate && std::fabs(side.hi) < kMaxCoordinate;
    });
}

bool has_nan(const Extent& extent) {
    return std::any_of(extent.begin(), extent.end(),
                       [](Interval side) { return std::isunordered(side.lo, side.hi); });
}

// Some functions, such as ST_WrapX, move a point and leave its cached box behind.
bool has_stale_box(const PostgisValue& point) {
    const std::optional<Extent> cached = point.cached_extent();
    for (int axis = 0; cached && axis < kAxes; axis++) {
        const Interval own = round_to_floats({point.coordinate(axis), point.coordinate(axis)});
        if ((*cached)[axis].lo != own.lo || (*cached)[axis].hi != own.hi) return true;
    }
    return false;
}

bool is_odd_point(const PostgisValue& point) {
    for (int axis = 0; axis < kAxes; axis++) {
        if (!(std::fabs(point.coordinate(axis)) < kMaxCoordinate)) return true;
    }
    return has_stale_box(point);
}

// A point's own box reaches to the float4 on either side of it, so it reaches `lo` once the point
// is past the float4 below that.
void relate_rounded(Box& box, int axis, StrategyNumber relation, Interval side) {
    if (relation == RTOverlapStrategyNumber)
        clip_inside_floats(box, axis, float_below(side.lo), float_above(side.hi));
    if (relation == RTContainsStrategyNumber || relation == RTSameStrategyNumber) {
        clip_inside_floats(box, axis, float_below(side.hi), float_above(side.lo));
    }
    if (relation == RTContainedByStrategyNumber || relation == RTSameStrategyNumber)
        clip_to_floats(box, axis, side.lo, side.hi);
}

// <<, &<, &> and >>, and their like on y. False for other relations.
bool relate_position(Box& box, StrategyNumber relation, const Extent& extent) {
    const int axis = relation <= RTRightStrategyNumber ? kX : kY;
    const Interval side = extent[axis];
    if (is_one_of(relation, {RTLeftStrategyNumber, RTBelowStrategyNumber})) {
        clip_to_floats(box, axis, -HUGE_VAL, float_below(side.lo));
    } else if (is_one_of(relation, {RTOverLeftStrategyNumber, RTOverBelowStrategyNumber})) {
        clip_to_floats(box, axis, -HUGE_VAL, side.hi);
    } else if (is_one_of(relation, {RTOverRightStrategyNumber, RTOverAboveStrategyNumber})) {
        clip_to_floats(box, axis, side.lo, HUGE_VAL);
    } else if (is_one_of(relation, {RTRightStrategyNumber, RTAboveStrategyNumber})) {
        clip_to_floats(box, axis, float_above(side.hi), HUGE_VAL);
    } else {
        return false;
    }
    return true;
}

// The points that match on their first axes.
Box matching_keys(const Condition& condition, const Extent& extent, int axes) {
    Box box = Box::everything();
    if (relate_position(box, condition.relation, extent)) return box;
    for (int axis = 0; axis < axes; axis++) {
        const Interval side = extent[axis];
        if (condition.has_tolerance()) {
            constexpr double kAboveTolerance = 2e-6;
            clip_to_floats(box, axis, side.hi - kAboveTolerance, side.lo + kAboveTolerance);
        } else if (condition.arithmetic == kDoubles3d) {
            const bool is_outer = condition.relation == RTContainsStrategyNumber;
            clip_to_floats(box, axis, is_outer ? side.hi : side.lo, is_outer ? side.lo : side.hi);
        } else if (condition.arithmetic == kFloats2d || side.hi != FLT_MAX) {
            relate_rounded(box, axis, condition.relation, side);
        }
    }
    return box;
}

void match_points(const Column& column, const Condition& condition, const PostgisValue& query,
                  const Extent& extent, ByForm<Region>& regions) {
    const PostgisTypmod typmod(column.typmod);
    const bool is_nd = condition.arithmetic == kFloatsNd;
    const bool compares_z =
        condition.arithmetic == kDoubles3d || (is_nd && query.has_z() && typmod.may_have_z);
    const bool is_exact = !condition.has_tolerance() &&
                          !(is_nd && query.has_m() && typmod.may_have_m) &&
                          (!compares_z || column.key_count == kAxes);
    const auto region = [&](const Box& box) {
        return is_exact ? Region::exactly(box) : Region::within(box);
    };

    const Box in_plane = matching_keys(condition, extent, 2);
    const Box in_space = compares_z && column.key_count == kAxes
                             ? matching_keys(condition, extent, kAxes)
                             : in_plane;
    regions[Form::kPoint] = region(in_space);
    const bool admits_zero = in_space.lo[kZ] <= float_key(0.0) && float_key(0.0) <= in_space.hi[kZ];
    if (condition.arithmetic != kDoubles3d || admits_zero) regions[Form::kFlat] = region(in_plane);
}

// The operator's value for a point, or without coordinates for an empty one.
Datum apply_to(std::span<const double> point, const Operand& operand) {
    ValueSpace space;
    const int dimensions = std::max(2, static_cast<int>(point.size()));
    return FunctionCall2(operand.function,
                         PostgisValue::write({0, false, dimensions, point}, space.bytes),
                         operand.value);
}

// What an empty geometry contains, equals or lies in depends on PostGIS's version, so it is asked.
Region match_empty(const Condition& condition, const Operand& operand) {
    if (condition.arithmetic == kDoubles3d ||
        !is_one_of(condition.relation,
                   {RTSameStrategyNumber, RTContainsStrategyNumber, RTContainedByStrategyNumber})) {
        return {};
    }
    return DatumGetBool(apply_to({}, operand)) ? Region::exactly(Box::everything()) : Region();
}

Origin origin_at(const Figure& figure) {
    const auto widened = [&](Interval side) {
        return Interval{side.lo - figure.error(), side.hi + figure.error()};
    };
    Origin origin;
    Target& target = origin.targets[Form::kPoint];
    target.measure(kX, widened(figure.bounds().x));
    target.measure(kY, widened(figure.bounds().y));
    target.outline = &figure;
    origin.targets[Form::kFlat] = target;
    origin.targets[Form::kEmpty].is_null = true;
    return origin;
}

class GeometryClass final : public ColumnClass {
public:
    GeometryClass()
        : ColumnClass({.min_axes = 2,
                       .max_axes = kAxes,
                       .has_forms = true,
                       .setup = "CREATE EXTENSION range3d_postgis"}) {}

    bool serves(Oid type) const override { return type_has_name(type, "geometry"); }

    OperatorUse use_of(StrategyNumber strategy, Oid type, Oid operand_type) const override {
        if (operand_type != type) return OperatorUse::kNone;
        if (is_one_of(strategy, {kDistanceStrategy, kBoxDistance, kNdDistance}))
            return OperatorUse::kOrder;
        if (Condition(strategy).has_tolerance()) return OperatorUse::kAddedSearch;
        const auto [arithmetic, relation] = Condition(strategy);
        const bool searches =
            strategy <= RTOverAboveStrategyNumber || strategy == kFloatsNd + RTSameStrategyNumber ||
            (arithmetic <= kDoubles3d &&
             is_one_of(relation, {RTOverlapStrategyNumber, RTContainsStrategyNumber,
                                  RTContainedByStrategyNumber}));
        return searches ? OperatorUse::kSearch : OperatorUse::kNone;
    }

    Form to_keys(const Column& column, Datum value, Key* keys) const override {
        const PostgisValue geometry(value, column.type);
        if (!geometry.is_readable()) return Form::kOdd;
        if (!geometry.is_point()) return geometry.has_no_parts() ? Form::kEmpty : Form::kOdd;
        if (is_odd_point(geometry)) return Form::kOdd;
        for (int axis = 0; axis < column.key_count; axis++)
            keys[axis] = float_key(geometry.coordinate(axis));
        return column.key_count == kAxes && !geometry.has_z() ? Form::kFlat : Form::kPoint;
    }

    bool has_sound_box(const Column& column, Datum value) const override {
        const PostgisValue geometry(value, column.type);
        if (!geometry.is_readable()) return false;
        if (geometry.is_point()) return !is_odd_point(geometry);
        const std::optional<Extent> extent = geometry.float_extent();
        return !extent || !has_nan(*extent);
    }

    // The type modifier must supply what the keys lack.
    bool can_return(const Column& column) const override {
        const PostgisTypmod typmod(column.typmod);
        return typmod.is_point && typmod.srid > 0 && !typmod.may_have_m &&
               (!typmod.may_have_z || column.key_count == kAxes);
    }

    Datum to_value(const Column& column, Form form, const Key* keys, char* space) const override {
        const int dimensions = form == Form::kFlat ? 2 : column.key_count;
        double coordinates[kAxes];
        std::transform(keys, keys + dimensions, coordinates, float_of);
        const std::span<const double> point(coordinates, dimensions);
        return PostgisValue::write({PostgisTypmod(column.typmod).srid, false, dimensions, point},
                                   space);
    }

    void match(const Column& column, const Operand& operand,
               ByForm<Region>& regions) const override {
        const Condition condition(operand.strategy);
        regions[Form::kOdd] = Region::unknown();
        regions[Form::kEmpty] = match_empty(condition, operand);

        const PostgisValue query(operand.value, column.type);
        if (query.is_readable()) {
            const bool is_exact = condition.arithmetic == kDoubles3d;
            const std::optional<Extent> extent = is_exact ? query.extent() : query.float_extent();
            if (extent && !has_nan(*extent)) {
                match_points(column, condition, query, *extent, regions);
                return;
            }
            // Whether a point contains an empty geometry or lies in one depends on PostGIS's
            // version, but not on where it is. The operators in doubles raise an error.
            constexpr double kAnywhere[] = {1, 1, 1};
            if (!extent && !is_exact && !DatumGetBool(apply_to(kAnywhere, operand)) &&
                !DatumGetBool(apply_to(std::span(kAnywhere).first(2), operand)))
                return;
        }
        regions[Form::kPoint] = regions[Form::kFlat] = Region::unknown();
    }

    std::span<const ServedFunction> functions() const override { return geometry_functions(); }

    void match_call(const Column& column, const RegionValue& call, OperandCache& cache,
                    ByForm<Region>& regions) const override {
        if (is_in_degrees(call)) return match_call_in_degrees(column, call, regions);
        match_geometry_call(column, call, cache, regions);
    }

    bool may_settle_calls(const Column& column) const override {
        return PostgisTypmod(column.typmod).srid > 0;
    }

    bool may_hold_shapes(const Column& column) const override {
        return !PostgisTypmod(column.typmod).is_point;
    }

    int axes_bounded_by(const Column& column, StrategyNumber strategy) const override {
        return strategy < kFloatsNd || takes_region(strategy) ? 2 : column.key_count;
    }

    bool lacks_axis_for(const Column& column, StrategyNumber strategy) const override {
        const PostgisTypmod typmod(column.typmod);
        const StrategyNumber arithmetic =
            strategy == kNdDistance ? StrategyNumber{kFloatsNd} : Condition(strategy).arithmetic;
        const bool lacks_z = typmod.may_have_z && column.key_count < kAxes;
        const bool lacks_m = typmod.may_have_m && column.typmod >= 0;
        return (arithmetic == kFloatsNd && (lacks_z || lacks_m)) ||
               (arithmetic == kDoubles3d && lacks_z);
    }

    Origin origin_of(const Column& column, const Operand& operand) const override {
        Origin origin;
        const PostgisValue query(operand.value, column.type);
        if (!query.is_readable()) return origin;
        if (operand.strategy == kDistanceStrategy && !query.is_point()) {
            if (const Figure* figure = figure_of(operand.value, column.type, *operand.cache))
                return origin_at(*figure);
        }
        const std::optional<Extent> extent =
            query.is_point() ? query.extent() : query.float_extent();
        if (operand.strategy == kDistanceStrategy) {
            origin.targets[Form::kEmpty].is_null = true;
            for (Target& target : origin.targets.items) target.is_null = target.is_null || !extent;
        }
        if (operand.strategy == kBoxDistance)
            origin.targets[Form::kEmpty].least_distance = DatumGetFloat8(apply_to({}, operand));
        if (!extent || !is_moderate(*extent) || (query.is_point() && has_stale_box(query)))
            return origin;

        // Only the distance between two points is free of errors as large as a float4's.
        double margin = 0;
        if (!query.is_point() || operand.strategy == kBoxDistance) {
            origin.scale = 1 - 4 * FLT_EPSILON;
            for (const Interval side : *extent)
                margin = std::max({margin, std::fabs(side.lo), std::fabs(side.hi)});
            margin = 4 * FLT_EPSILON * margin + FLT_MIN;
        }
        const bool measures_z = operand.strategy == kNdDistance && query.z_bounds_distances() &&
                                column.key_count == kAxes;
        for (int axis = 0; axis < (measures_z ? kAxes : 2); axis++) {
            const Interval side = {(*extent)[axis].lo - margin, (*extent)[axis].hi + margin};
            origin.targets[Form::kPoint].measure(axis, side);
            if (axis != kZ) origin.targets[Form::kFlat].measure(axis, side);
        }
        return origin;
    }

    Origin origin_of_call(const Column& column, const RegionValue& call,
                          OperandCache& cache) const override {
        if (is_in_degrees(call)) return origin_in_degrees(call);
        if (call.predicate() == Predicate::kNear)
            return ColumnClass::origin_of_call(column, call, cache);
        Origin origin =
            origin_of(column, {kNdDistance, column.type, call.operand(), nullptr, &cache});
        const PostgisValue query(call.operand(), column.type);
        origin.targets[Form::kEmpty].is_null = query.is_readable() && query.is_point();
        return origin;
    }
};

const GeometryClass geometry_class;

}  // namespace
}  // namespace range3d
