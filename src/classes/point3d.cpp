// point3d: three exact axes.
#include "types/point3d.h"
#include "classes/column_class.h"
#include "core/shapes/ball.h"

namespace range3d {
namespace {

constexpr StrategyNumber kSame = RTSameStrategyNumber;
constexpr StrategyNumber kInBox = RTContainedByStrategyNumber;

// As float8 compares, so NaN equals NaN.
Box keys_between(const Point3d& lo, const Point3d& hi) {
    Box box{};
    for (int axis = 0; axis < kAxes; axis++) {
        box.lo[axis] = first_equal_key(lo.coord[axis]);
        box.hi[axis] = last_equal_key(hi.coord[axis]);
    }
    return box;
}

Expr* near(const ServedCall& call) {
    Node* box = call_of("point3d_dwithin_box", call.schema, {call.operand, call.radius});
    return call.compare(kInBox, fold_constants(call.root, box));
}

constexpr ServedFunction kFunctions[] = {
    {"point3d_dwithin", near, true, {Predicate::kNear, Predicate::kNear}}};

class Point3dClass final : public ColumnClass {
public:
    Point3dClass()
        : ColumnClass({.min_axes = kAxes, .max_axes = kAxes, .has_exact_distances = true}) {}

    bool serves(Oid type) const override {
        return type_has_name(type, "point3d") && get_typlen(type) == sizeof(Point3d);
    }

    OperatorUse use_of(StrategyNumber strategy, Oid type, Oid operand_type) const override {
        if (strategy == kInBox && type_has_name(operand_type, "bbox3d") &&
            get_typlen(operand_type) == sizeof(Bbox3d)) {
            return OperatorUse::kSearch;
        }
        if (operand_type != type) return OperatorUse::kNone;
        if (strategy == kDistanceStrategy) return OperatorUse::kOrder;
        return strategy == kSame ? OperatorUse::kSearch : OperatorUse::kNone;
    }

    Form to_keys(const Column& column, Datum value, Key* keys) const override {
        std::transform(point3d_of(value).coord, point3d_of(value).coord + kAxes, keys, float_key);
        return Form::kPoint;
    }

    bool can_return(const Column& column) const override { return true; }

    Datum to_value(const Column& column, Form form, const Key* keys, char* space) const override {
        auto* point = new (space) Point3d;
        std::transform(keys, keys + kAxes, point->coord, float_of);
        return PointerGetDatum(point);
    }

    void match(const Column& column, const Operand& operand,
               ByForm<Region>& regions) const override {
        if (operand.strategy == kInBox) {
            const Bbox3d& box = bbox3d_of(operand.value);
            regions[Form::kPoint] = Region::exactly(keys_between(box.lo, box.hi));
        } else if (operand.strategy == kSame) {
            const Point3d& point = point3d_of(operand.value);
            regions[Form::kPoint] = Region::exactly(keys_between(point, point));
        } else {
            report_unknown_strategy(operand.strategy);
        }
    }

    std::span<const ServedFunction> functions() const override { return kFunctions; }

    void match_call(const Column& column, const RegionValue& call, OperandCache& cache,
                    ByForm<Region>& regions) const override {
        const Point3d& center = point3d_of(call.operand());
        const std::optional<Bbox3d> box = box_around(center, call.radius());
        if (!box) return;
        const bool is_finite =
            std::ranges::all_of(center.coord, [](double value) { return std::isfinite(value); });
        regions[Form::kPoint] = is_finite && call.radius() < kMaxLength
                                    ? region_of(Ball(center.coord, Band::around(call.radius())))
                                    : Region::within(keys_between(box->lo, box->hi));
    }

    Origin origin_of(const Column& column, const Operand& operand) const override {
        Origin origin;
        origin.targets[Form::kPoint] =
            Target::point(std::to_array(point3d_of(operand.value).coord));
        return origin;
    }
};

const Point3dClass point3d_class;

}  // namespace
}  // namespace range3d
