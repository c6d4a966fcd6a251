// numeric: one axis, whose key is that of a double near the value.
//
// A short value, of at most 15 digits, has the nearest double, which no other short value shares. A
// long one is moved off a short one's double, to the side on which it lies. So the keys keep the
// order, and a comparison with a short value is exact whatever the column holds.
#include <cfloat>
#include <cstdlib>
#include <string_view>

#include "classes/comparison.h"
#include "server/compat.h"

extern "C" {
#include "catalog/pg_type.h"
#include "utils/fmgrprotos.h"
#include "utils/numeric.h"
}

namespace range3d {
namespace {

// Of a number written without an exponent. None for zero, NaN and the infinities.
size_t significant_digits(std::string_view text) {
    const size_t first = text.find_first_of("123456789");
    if (first == std::string_view::npos) return 0;
    const size_t last = text.find_last_of("123456789");
    return last - first + (text.find('.', first) < last ? 0 : 1);
}

// How a long value compares with the short one that has its double; 0 if there is none.
int side_of_short_value(Datum value, double nearest) {
    char text[32];
    snprintf(text, sizeof(text), "%.*g", DBL_DIG, nearest);
    if (strtod(text, nullptr) != nearest) return 0;
    const Datum short_value = DirectFunctionCall1(float8_numeric, Float8GetDatum(nearest));
    return DatumGetInt32(DirectFunctionCall2(numeric_cmp, value, short_value)) < 0 ? -1 : 1;
}

EqualRange equal_range(Datum value) {
    const char* text = DatumGetCString(DirectFunctionCall1(numeric_out, value));
    const size_t digits = significant_digits(text);
    const double nearest = strtod(text, nullptr);

    Key key = float_key(nearest);
    bool is_exact = false;
    if (digits > 0 && !std::isnormal(nearest)) {
        // All that is too large or too small for a double shares one key on each side of zero.
        key = float_key(std::copysign(std::isinf(nearest) ? DBL_MAX : DBL_TRUE_MIN, nearest));
    } else if (digits > DBL_DIG) {
        key += side_of_short_value(value, nearest);
    } else {
        is_exact = true;
    }
    return {key, key, is_exact};
}

struct Typmod {
    int precision;
    int scale;  // a negative one reads as very large

    explicit Typmod(int32 typmod)
        : precision((typmod - VARHDRSZ) >> 16 & 0xFFFF), scale((typmod - VARHDRSZ) & 0xFFFF) {}
};

class NumericClass final : public ColumnClass {
public:
    NumericClass()
        : ColumnClass({.min_axes = 1, .max_axes = 1, .setup = "ALTER EXTENSION range3d UPDATE"}) {}

    bool serves(Oid type) const override { return type == NUMERICOID; }

    OperatorUse use_of(StrategyNumber strategy, Oid type, Oid operand_type) const override {
        return strategy <= BTMaxStrategyNumber && operand_type == type ? OperatorUse::kSearch
                                                                       : OperatorUse::kNone;
    }

    Form to_keys(const Column& column, Datum value, Key* keys) const override {
        keys[0] = equal_range(value).lo;
        return Form::kPoint;
    }

    // Only a type modifier tells 1.5 from 1.50, and rules long values out.
    bool can_return(const Column& column) const override {
        const Typmod typmod(column.typmod);
        return column.typmod >= VARHDRSZ && typmod.precision <= DBL_DIG && typmod.scale <= DBL_DIG;
    }

    Datum to_value(const Column& column, Form form, const Key* keys, char* space) const override {
        const double number = float_of(keys[0]);
        const int scale = Typmod(column.typmod).scale;
        void* value =
            std::isnan(number)
                ? DatumGetNumeric(DirectFunctionCall1(float8_numeric, Float8GetDatum(number)))
                : int64_div_fast_to_numeric(std::llround(number * std::pow(10, scale)), scale);
        memcpy(space, value, VARSIZE(value));
        pfree(value);
        return PointerGetDatum(space);
    }

    void match(const Column& column, const Operand& operand,
               ByForm<Region>& regions) const override {
        regions[Form::kPoint] = region_of_comparison(operand.strategy, equal_range(operand.value));
    }
};

const NumericClass numeric_class;

}  // namespace
}  // namespace range3d
