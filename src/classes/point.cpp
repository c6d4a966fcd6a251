// PostgreSQL's point: two axes. One with a NaN or an infinity is odd, as its operators treat those
// in ways that no box describes.
#include <utility>

#include "classes/column_class.h"
#include "core/shapes/ball.h"
#include "core/shapes/vicinity.h"

extern "C" {
#include "catalog/pg_type.h"
#include "utils/fmgrprotos.h"
#include "utils/geo_decls.h"
}

namespace range3d {
namespace {

enum Strategy : StrategyNumber {
    kLeft = RTLeftStrategyNumber,
    kRight = RTRightStrategyNumber,
    kSame = RTSameStrategyNumber,
    kBelow = RTBelowStrategyNumber,
    kAbove = RTAboveStrategyNumber,
    kOldBelow = RTOldBelowStrategyNumber,  // <^ and >^ are other names of those two
    kOldAbove = RTOldAboveStrategyNumber,
    kInside = RTContainedByStrategyNumber,  // a box, a circle or a polygon
};

// Above the tolerance of the operators that have one, and their rounding.
double margin_at(double value) {
    return 2 * EPSILON + std::fabs(value) * 1e-12;
}

bool is_finite(const Point& point) {
    return std::isfinite(point.x) && std::isfinite(point.y);
}

Box keys_between(const Point& lo, const Point& hi) {
    Box box = Box::everything();
    clip_to_floats(box, kX, lo.x, hi.x);
    clip_to_floats(box, kY, lo.y, hi.y);
    return box;
}

Region near_box(const Point& lo, const Point& hi) {
    if (!is_finite(lo) || !is_finite(hi)) return Region::unknown();
    return Region::within(keys_between({lo.x - margin_at(lo.x), lo.y - margin_at(lo.y)},
                                       {hi.x + margin_at(hi.x), hi.y + margin_at(hi.y)}));
}

Region in_circle(const CIRCLE& circle) {
    if (!is_finite(circle.center) || !(circle.radius < kMaxLength)) return Region::unknown();
    const double center[] = {circle.center.x, circle.center.y};
    return region_of(Ball(center, Band::around(circle.radius)));
}

// The operator takes a point to be on an edge if it is in the edge's box, and the two span an area
// of at most EPSILON. For a short edge, that reaches much farther than EPSILON.
double tolerance_of(const Point& from, const Point& to) {
    const double length = std::hypot(to.x - from.x, to.y - from.y);
    return 4 * EPSILON + (length * length > EPSILON ? EPSILON / length : length);
}

const void* prepare_polygon(Datum value, Oid type) {
    const POLYGON& polygon = *DatumGetPolygonP(value);
    const std::span<const Point> points(polygon.p, polygon.npts);
    if (!std::ranges::all_of(points, is_finite)) return make<Region>(Region::unknown());
    if (!std::ranges::all_of(points, [](Point point) {
            return Figure::admits({point.x, point.y});
        }))
        return make<Region>(near_box(polygon.boundbox.low, polygon.boundbox.high));

    auto* figure = make<Figure>();
    figure->reserve(points.size() + 1);
    double tolerance = 0;
    const Point* last = &points.back();
    figure->add({last->x, last->y});
    for (const Point& point : points) {
        figure->add({point.x, point.y});
        tolerance = std::max(tolerance, tolerance_of(*std::exchange(last, &point), point));
    }
    figure->end_chain(Figure::Role::kShell);
    figure->build();
    return make<Region>(region_of(Vicinity(*figure, 0, tolerance)));
}

Region in_polygon(const Operand& operand) {
    return *static_cast<const Region*>(
        operand.cache != nullptr
            ? operand.cache->get(operand.value, POLYGONOID, false, prepare_polygon)
            : prepare_polygon(operand.value, POLYGONOID));
}

Region beyond(int axis, double edge, bool is_above) {
    if (!std::isfinite(edge)) return Region::unknown();
    const auto keys_beyond = [&](double margin) {
        Box box = Box::everything();
        clip_to_floats(box, axis, is_above ? edge + margin : -HUGE_VAL,
                       is_above ? HUGE_VAL : edge - margin);
        return box;
    };
    return {keys_beyond(0), keys_beyond(margin_at(edge))};
}

Region match_points(const Operand& operand) {
    if (operand.type == BOXOID) {
        const BOX& box = *DatumGetBoxP(operand.value);
        return Region::exactly(keys_between(box.low, box.high));
    }
    if (operand.type == CIRCLEOID) return in_circle(*DatumGetCircleP(operand.value));
    if (operand.type == POLYGONOID) return in_polygon(operand);

    const Point& point = *DatumGetPointP(operand.value);
    switch (operand.strategy) {
        case kLeft:
        case kRight:
            return beyond(kX, point.x, operand.strategy == kRight);
        case kBelow:
        case kOldBelow:
            return beyond(kY, point.y, false);
        case kAbove:
        case kOldAbove:
            return beyond(kY, point.y, true);
        case kSame:
            return {near_box(point, point).box, keys_between(point, point)};
        default:
            report_unknown_strategy(operand.strategy);
    }
}

// Gives a point the operator's own distance. With a mere lower bound, the executor would fetch all
// rows that tie with one before it returned that.
class ExactDistance final : public Outline {
public:
    explicit ExactDistance(const Point& origin) : origin_(origin) {}

    double distance_to(const Rectangle& rectangle, double limit) const override {
        const Point gap = {rectangle.x.lo - origin_.x, rectangle.y.lo - origin_.y};
        // The operator would raise an error for an overflow.
        if (rectangle.x.lo != rectangle.x.hi || rectangle.y.lo != rectangle.y.hi ||
            !(std::fabs(gap.x) < kMaxLength && std::fabs(gap.y) < kMaxLength))
            return 0;
        constexpr Point kZero = {0, 0};
        return DatumGetFloat8(
            DirectFunctionCall2(point_distance, PointerGetDatum(&gap), PointerGetDatum(&kZero)));
    }

private:
    Point origin_;
};

class PointClass final : public ColumnClass {
public:
    PointClass()
        : ColumnClass({.min_axes = 2,
                       .max_axes = 2,
                       .has_forms = true,
                       .setup = "ALTER EXTENSION range3d UPDATE"}) {}

    bool serves(Oid type) const override { return type == POINTOID; }

    OperatorUse use_of(StrategyNumber strategy, Oid type, Oid operand_type) const override {
        bool searches =
            operand_type == POINTOID && is_one_of(strategy, {kLeft, kRight, kSame, kBelow, kAbove});
        searches = searches ||
                   (strategy == kInside && (operand_type == BOXOID || operand_type == CIRCLEOID ||
                                            operand_type == POLYGONOID));
        if (searches) return OperatorUse::kSearch;
        if (operand_type == POINTOID && is_one_of(strategy, {kOldBelow, kOldAbove}))
            return OperatorUse::kAddedSearch;
        return strategy == kDistanceStrategy && operand_type == POINTOID ? OperatorUse::kOrder
                                                                         : OperatorUse::kNone;
    }

    Form to_keys(const Column& column, Datum value, Key* keys) const override {
        const Point& point = *DatumGetPointP(value);
        keys[kX] = float_key(point.x);
        keys[kY] = float_key(point.y);
        return is_finite(point) ? Form::kPoint : Form::kOdd;
    }

    bool can_return(const Column& column) const override { return true; }

    Datum to_value(const Column& column, Form form, const Key* keys, char* space) const override {
        const auto* point = new (space) Point{float_of(keys[kX]), float_of(keys[kY])};
        return PointerGetDatum(point);
    }

    void match(const Column& column, const Operand& operand,
               ByForm<Region>& regions) const override {
        regions[Form::kPoint] = match_points(operand);
        regions[Form::kOdd] = Region::unknown();
    }

    Origin origin_of(const Column& column, const Operand& operand) const override {
        const Point& point = *DatumGetPointP(operand.value);
        Origin origin;
        if (is_finite(point)) {
            origin.targets[Form::kPoint].measure(kX, {point.x, point.x});
            origin.targets[Form::kPoint].measure(kY, {point.y, point.y});
            origin.targets[Form::kPoint].outline = make<ExactDistance>(point);
        }
        return origin;
    }

    double distance_of(const Origin& origin, double length) const override { return length; }
};

const PointClass point_class;

}  // namespace
}  // namespace range3d
