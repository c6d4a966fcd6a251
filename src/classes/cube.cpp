// cube: three axes. A point of two dimensions is flat, and all but finite points of two or three
// are odd.
//
// Where one side has a dimension that the other lacks, the operators differ: && and the distances
// put the other at 0, while containment does so only for the outer side.
#include "classes/column_class.h"
#include "types/cube_value.h"

namespace range3d {
namespace {

enum Strategy : StrategyNumber {
    kOverlap = RTOverlapStrategyNumber,
    kEqual = RTSameStrategyNumber,
    kContains = RTContainsStrategyNumber,
    kInside = RTContainedByStrategyNumber,
    kTaxicab = kDistanceStrategy + 1,
    kChebyshev,
};

int dimensions_of(Form form) {
    return form == Form::kFlat ? 2 : kAxes;
}

bool has_nan(const CubeValue& cube) {
    for (int i = 0; i < cube.dimensions(); i++) {
        if (std::isunordered(cube.side(i).lo, cube.side(i).hi)) return true;
    }
    return false;
}

// The points of so many dimensions that match.
Box matching_keys(StrategyNumber strategy, const CubeValue& cube, int dimensions) {
    if (strategy == kEqual && cube.dimensions() != dimensions) return Box::nothing();
    for (int i = dimensions; i < cube.dimensions() && strategy != kInside; i++) {
        const Interval side = cube.side(i);
        if (strategy == kOverlap ? side.lo > 0 || side.hi < 0 : side.lo != 0 || side.hi != 0)
            return Box::nothing();
    }
    Box box = Box::everything();
    for (int axis = 0; axis < dimensions; axis++) {
        const Interval side = cube.side(axis);
        if (strategy == kOverlap || strategy == kInside) {
            clip_to_floats(box, axis, side.lo, side.hi);
        } else if (axis < cube.dimensions()) {
            clip_to_floats(box, axis, side.hi, side.lo);
        }
    }
    return box;
}

class CubeClass final : public ColumnClass {
public:
    CubeClass()
        : ColumnClass({.min_axes = kAxes,
                       .max_axes = kAxes,
                       .has_forms = true,
                       .setup = "CREATE EXTENSION range3d_cube"}) {}

    bool serves(Oid type) const override { return type_has_name(type, "cube"); }

    OperatorUse use_of(StrategyNumber strategy, Oid type, Oid operand_type) const override {
        if (operand_type != type) return OperatorUse::kNone;
        if (is_one_of(strategy, {kOverlap, kEqual, kContains, kInside}))
            return OperatorUse::kSearch;
        return is_one_of(strategy, {kDistanceStrategy, kTaxicab, kChebyshev}) ? OperatorUse::kOrder
                                                                              : OperatorUse::kNone;
    }

    Form to_keys(const Column& column, Datum value, Key* keys) const override {
        const CubeValue cube(value);
        const int dimensions = cube.dimensions();
        bool is_odd = !cube.is_point() || dimensions < 2 || dimensions > kAxes;
        for (int axis = 0; axis < kAxes; axis++) {
            keys[axis] = float_key(cube.side(axis).lo);
            is_odd = is_odd || !std::isfinite(cube.side(axis).lo);
        }
        if (is_odd) return Form::kOdd;
        return dimensions == kAxes ? Form::kPoint : Form::kFlat;
    }

    bool can_return(const Column& column) const override { return true; }

    Datum to_value(const Column& column, Form form, const Key* keys, char* space) const override {
        const double coordinates[] = {float_of(keys[kX]), float_of(keys[kY]), float_of(keys[kZ])};
        return CubeValue::write_point(coordinates, dimensions_of(form), space);
    }

    void match(const Column& column, const Operand& operand,
               ByForm<Region>& regions) const override {
        const CubeValue cube(operand.value);
        for (const Form form : {Form::kPoint, Form::kFlat}) {
            regions[form] =
                has_nan(cube)
                    ? Region::unknown()
                    : Region::exactly(matching_keys(operand.strategy, cube, dimensions_of(form)));
        }
        regions[Form::kOdd] = Region::unknown();
    }

    // No taxicab distance is below the Euclidean one, nor a Chebyshev distance below it over
    // sqrt(3).
    Origin origin_of(const Column& column, const Operand& operand) const override {
        const CubeValue cube(operand.value);
        Origin origin;
        if (has_nan(cube)) return origin;
        if (operand.strategy == kChebyshev) origin.scale = 1 / std::sqrt(kAxes);
        for (int axis = 0; axis < kAxes; axis++)
            origin.targets[Form::kPoint].measure(axis, cube.side(axis));
        origin.targets[Form::kFlat] = origin.targets[Form::kPoint];
        origin.targets[Form::kFlat].axes = axis_bit(kX) | axis_bit(kY);
        return origin;
    }
};

const CubeClass cube_class;

}  // namespace
}  // namespace range3d
