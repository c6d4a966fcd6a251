// A region value is a call of a function, such as ST_DWithin, with a gap for an index's column. It
// is what a scan gets in place of the call, as a scan key has room for one operand only:
//
//   ST_DWithin(geom, route, 10)   becomes   geom <@# 'st_dwithin(*, LINESTRING of 501 points, 10)'
//
// That operator makes the call. So the index may return any row for a recheck, and the answer is
// the function's own. Only the planner makes these values: the type has no input.
//
//   | RegionValue | the operand, if it is a constant |
//
// Other arguments that are no constants are filled in by the function range3d_region().
#pragma once

#include "server/expressions.h"

extern "C" {
#include "access/stratnum.h"
}

namespace range3d {

// <@# is the call itself. &&# is for a plan that makes the call anyway: the index may leave out the
// same rows, and a recheck passes all.
constexpr StrategyNumber kInRegionStrategy = 60;
constexpr StrategyNumber kNearRegionStrategy = 61;

constexpr bool takes_region(int strategy) {
    return strategy == kInRegionStrategy || strategy == kNearRegionStrategy;
}

// What a call asks of a point.
enum class Predicate : uint8 {
    kNone,
    kIn,           // the operand. Functions differ only for points on its edge.
    kNear,         // within the radius of it
    kNearInSpace,  // likewise, but with Z
};

class RegionValue {
public:
    static const RegionValue& of(Datum datum) {
        return *reinterpret_cast<const RegionValue*>(DatumGetPointer(datum));
    }

    static bool is_type(Oid type);

    // The function takes the column and an operand of the same type, in either order, and then
    // perhaps a float8 and a boolean.
    static bool can_hold(const FuncExpr& call);

    // The expression for such a call, of a type of regions. Null if the schema lacks its function.
    // The constant in it is taken from `constants` if one there fits, and is added otherwise.
    static Node* expression_for(const FuncExpr& call, int column_position, Predicate predicate,
                                Oid type, List*& constants);

    // Of such an expression.
    static const RegionValue& constant_in(Node* expression);

    // These stand for range3d_region() and the operator.
    Datum filled_with(std::span<const NullableDatum> arguments) const;
    NullableDatum call(FmgrInfo* function, Datum column) const;

    // The executor sees no call, and so checks no right to the function.
    void check_rights() const;

    Oid function() const { return function_; }
    Predicate predicate() const { return predicate_; }
    int argument_count() const { return count_; }
    int column_position() const { return column_position_; }
    bool is_missing(int position) const { return (missing_ >> position & 1) != 0; }

    Oid operand_type() const { return operand_type_; }
    Datum operand() const { return operand_ != 0 ? operand_ : PointerGetDatum(this + 1); }
    double radius() const { return radius_; }
    bool option() const { return option_ != 0; }

    // Whether every search of a scan has the same.
    bool has_fixed_operand() const { return has_fixed_operand_ != 0; }

    static constexpr int kRadiusPosition = 2;
    static constexpr int kMaxArguments = 4;

private:
    struct Made;

    void set_argument(int position, Datum value);

    // No padding, as constants are compared by their bytes.
    int32 varlena_header_;
    Oid function_;
    Oid operand_type_;
    Predicate predicate_;
    uint8 count_;
    uint8 column_position_;
    uint8 missing_;  // a bit for each position
    double radius_;

    // Zero in a constant. Otherwise this lasts only as long as the arguments that it was filled
    // with, which spares each row of a join a copy.
    uint64 operand_;
    uint32 option_;
    uint32 has_fixed_operand_;
};

}  // namespace range3d
