// A region value is a call of a function, such as ST_DWithin, with a gap for an index's column. It
// is what a scan gets in place of the call, as a scan key has room for one operand only:
//
//   ST_DWithin(geom, route, 10)   becomes   geom <@# 'st_dwithin(*, LINESTRING of 501 points, 10)'
//
// That operator makes the call. So the index may return any row for a recheck, and the answer is
// the function's own. Only the planner makes these values: the type has no input.
//
// A region can also hold a call that gives a distance, to order by or with a bound on it, and a
// call on a function of the column. planner/spellings.h makes those.
//
//   | RegionValue | the operand, if it is a constant |
//
// Other arguments that are no constants are filled in by the function range3d_region().
#pragma once

#include <optional>

#include "server/expressions.h"

extern "C" {
#include "access/stratnum.h"
}

namespace range3d {

// <@# is the call itself. &&# is for a plan that makes the call anyway: the index may leave out the
// same rows, and a recheck passes all.
constexpr StrategyNumber kInRegionStrategy = 60;
constexpr StrategyNumber kNearRegionStrategy = 61;

// <-># is a call that gives a distance.
constexpr StrategyNumber kRegionDistanceStrategy = 62;

constexpr bool takes_region(int strategy) {
    return strategy == kInRegionStrategy || strategy == kNearRegionStrategy;
}

// What a call asks of a point.
enum class Predicate : uint8 {
    kNone,
    kIn,           // the operand. Functions differ only for points on its edge.
    kNear,         // within the radius of it
    kNearInSpace,  // likewise, but with Z

    // These take x and y for degrees.
    kNearOnGlobe,     // that of the operand's SRID. An option that is true means its spheroid.
    kNearOnSphere,    // whose radius is the option
    kNearOnSpheroid,  // that is the option, or else WGS 84
    kInMercator,      // the point's projection is in the operand's box
};

// What a region is made from. The function takes the column and the operand in either order, and
// then what there is of the radius and the option.
struct RegionCall {
    // None unless its arguments are the two of one type, and perhaps a float8 and a boolean.
    static std::optional<RegionCall> of(const FuncExpr& call, int column_position,
                                        Predicate predicate);

    List* other_arguments() const;

    Oid function;
    Predicate predicate;
    int column_position;
    Node* operand;
    Node* radius = nullptr;
    Node* option = nullptr;
    bool is_bound = false;     // the radius is no argument, but a bound on the result
    Oid wrapper = InvalidOid;  // the function that the column passes first
};

class RegionValue {
public:
    enum Argument : uint8 { kOperand, kRadius, kOption, kArguments };

    static const RegionValue& of(Datum datum) {
        return *reinterpret_cast<const RegionValue*>(DatumGetPointer(datum));
    }

    static bool is_type(Oid type);

    // The expression for the call, of a type of regions. Null if the schema lacks its function.
    // The constant in it is taken from `constants` if one there fits, and is added otherwise.
    static Node* expression_for(const RegionCall& call, Oid type, List*& constants);

    // Of such an expression.
    static const RegionValue& constant_in(Node* expression);

    // These stand for range3d_region() and the operators. The column has passed the wrapper.
    Datum filled_with(std::span<const NullableDatum> arguments) const;
    NullableDatum call(FmgrInfo* function, Datum column) const;

    // The executor sees no call, and so checks no right to the functions.
    void check_rights() const;

    Oid function() const { return function_; }
    Oid wrapper() const { return wrapper_; }
    Predicate predicate() const { return predicate_; }
    int column_position() const { return column_position_; }
    bool is_bound() const { return is_bound_ != 0; }
    bool is_plain_call() const { return !is_bound() && !OidIsValid(wrapper_); }

    bool has(Argument argument) const { return OidIsValid(types_[argument]); }
    bool is_missing(Argument argument) const { return (missing_ >> argument & 1) != 0; }
    Oid type_of(Argument argument) const { return types_[argument]; }

    // Zero if it has none.
    Datum value_of(Argument argument) const {
        return argument == kOperand && values_[kOperand] == 0 ? PointerGetDatum(this + 1)
                                                              : values_[argument];
    }

    Datum operand() const { return value_of(kOperand); }
    Oid operand_type() const { return type_of(kOperand); }
    Datum option() const { return value_of(kOption); }

    // A bound is made a radius, which is neither negative nor NaN.
    double radius() const;

    // Whether every search of a scan has the same.
    bool has_fixed_operand() const { return has_fixed_operand_ != 0; }

private:
    struct Made;

    // No padding, as constants are compared by their bytes.
    int32 varlena_header_;
    Oid function_;
    Oid wrapper_;
    Oid types_[kArguments];
    Predicate predicate_;
    uint8 column_position_;
    uint8 missing_;  // a bit for each argument
    uint8 is_bound_;
    uint32 has_fixed_operand_;

    // A constant holds no pointer. A region that has been filled lasts only as long as those
    // arguments, which spares each row of a join a copy.
    uint64 values_[kArguments];
};

}  // namespace range3d
