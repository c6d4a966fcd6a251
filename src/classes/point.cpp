// PostgreSQL's point: two axes. One with a NaN or an infinity is odd, as its operators treat those
// in ways that no box describes.
#include "classes/column_class.h"

extern "C" {
#include "catalog/pg_type.h"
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
    const auto square = [&](double half_side) {
        return keys_between({circle.center.x - half_side, circle.center.y - half_side},
                            {circle.center.x + half_side, circle.center.y + half_side});
    };
    if (!is_finite(circle.center) || !std::isfinite(circle.radius)) return Region::unknown();
    const double rounding =
        1e-12 * std::max({circle.radius, std::fabs(circle.center.x), std::fabs(circle.center.y)});
    return {square(circle.radius + rounding), square(circle.radius * M_SQRT1_2 - rounding)};
}

Region in_polygon(const POLYGON& polygon) {
    if (!std::all_of(polygon.p, polygon.p + polygon.npts, is_finite)) return Region::unknown();
    return near_box(polygon.boundbox.low, polygon.boundbox.high);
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

Region region_of(const Operand& operand) {
    if (operand.type == BOXOID) {
        const BOX& box = *DatumGetBoxP(operand.value);
        return Region::exactly(keys_between(box.low, box.high));
    }
    if (operand.type == CIRCLEOID) return in_circle(*DatumGetCircleP(operand.value));
    if (operand.type == POLYGONOID) return in_polygon(*DatumGetPolygonP(operand.value));

    const Point& point = *DatumGetPointP(operand.value);
    switch (operand.strategy) {
        case kLeft:
        case kRight:
            return beyond(kX, point.x, operand.strategy == kRight);
        case kBelow:
        case kAbove:
            return beyond(kY, point.y, operand.strategy == kAbove);
        case kSame:
            return {near_box(point, point).box, keys_between(point, point)};
        default:
            report_unknown_strategy(operand.strategy);
    }
}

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
        regions[Form::kPoint] = region_of(operand);
        regions[Form::kOdd] = Region::unknown();
    }

    Origin origin_of(const Column& column, const Operand& operand) const override {
        const Point& point = *DatumGetPointP(operand.value);
        Origin origin;
        if (is_finite(point)) {
            origin.targets[Form::kPoint].measure(kX, {point.x, point.x});
            origin.targets[Form::kPoint].measure(kY, {point.y, point.y});
        }
        return origin;
    }
};

const PointClass point_class;

}  // namespace
}  // namespace range3d
