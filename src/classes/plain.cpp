// Integers, floats, dates and timestamps: one exact axis each.
#include "classes/comparison.h"

extern "C" {
#include "catalog/pg_type.h"
#include "utils/date.h"
#include "utils/timestamp.h"
}

namespace range3d {
namespace {

// PostgreSQL takes time zones up to a week from UTC, and looks a day further for a change of
// clocks.
constexpr int64 kZoneMarginDays = 8;

// The types of one group can be compared with each other.
enum class TypeGroup : uint8 { kNone, kInteger, kFloat, kDateTime };

TypeGroup group_of(Oid type) {
    switch (type) {
        case INT2OID:
        case INT4OID:
        case INT8OID:
            return TypeGroup::kInteger;
        case FLOAT4OID:
        case FLOAT8OID:
            return TypeGroup::kFloat;
        case DATEOID:
        case TIMESTAMPOID:
        case TIMESTAMPTZOID:
            return TypeGroup::kDateTime;
        default:
            return TypeGroup::kNone;
    }
}

Key key_of(Oid type, Datum value) {
    switch (type) {
        case FLOAT8OID:
            return float_key(DatumGetFloat8(value));
        case FLOAT4OID:
            return float_key(DatumGetFloat4(value));
        case INT2OID:
            return integer_key(DatumGetInt16(value));
        case INT4OID:
        case DATEOID:
            return integer_key(DatumGetInt32(value));
        default:
            return integer_key(DatumGetInt64(value));
    }
}

Datum datum_of(Oid type, Key key) {
    switch (type) {
        case FLOAT8OID:
            return Float8GetDatum(float_of(key));
        case FLOAT4OID:
            return Float4GetDatum(static_cast<float>(float_of(key)));
        case INT2OID:
            return Int16GetDatum(static_cast<int16>(integer_of(key)));
        case INT4OID:
        case DATEOID:
            return Int32GetDatum(static_cast<int32>(integer_of(key)));
        default:
            return Int64GetDatum(integer_of(key));
    }
}

EqualRange just(int64 value) {
    return {integer_key(value), integer_key(value), true};
}

int64 floor_days(int64 microseconds) {
    return microseconds / USECS_PER_DAY - (microseconds % USECS_PER_DAY < 0 ? 1 : 0);
}

struct ZoneOffsets {
    int64 least;
    int64 greatest;
};

// The session time zone's offsets from UTC within the margin of a moment, in microseconds.
ZoneOffsets zone_offsets_near(int64 moment) {
    const pg_time_t center = timestamptz_to_time_t(moment);
    ZoneOffsets offsets = {PG_INT64_MAX, PG_INT64_MIN};
    for (pg_time_t time = center - kZoneMarginDays * SECS_PER_DAY;;) {
        long before = 0;
        long after = 0;
        int is_dst = 0;
        pg_time_t boundary = 0;
        const int found = pg_next_dst_boundary(&time, &before, &is_dst, &boundary, &after, &is_dst,
                                               session_timezone);
        if (found < 0) return {-kZoneMarginDays * USECS_PER_DAY, kZoneMarginDays * USECS_PER_DAY};
        offsets.least = std::min<int64>(offsets.least, before * USECS_PER_SEC);
        offsets.greatest = std::max<int64>(offsets.greatest, before * USECS_PER_SEC);
        if (found == 0 || boundary > center + kZoneMarginDays * SECS_PER_DAY) return offsets;
        time = std::max(boundary, time + 1);
    }
}

// Between two of date, timestamp and timestamptz. Around a change of the clocks, local times do
// not even keep their order in UTC, so there and at the ends of time the operator must decide.
EqualRange equal_datetimes(Oid column_type, Oid value_type, Datum value) {
    const bool from_date = value_type == DATEOID;
    const bool to_date = column_type == DATEOID;
    const int64 number = integer_of(key_of(value_type, value));
    if (number == (from_date ? DATEVAL_NOBEGIN : DT_NOBEGIN)) {
        return just(to_date ? DATEVAL_NOBEGIN : DT_NOBEGIN);
    }
    if (number == (from_date ? DATEVAL_NOEND : DT_NOEND)) {
        return just(to_date ? DATEVAL_NOEND : DT_NOEND);
    }

    const int64 day = from_date ? number : floor_days(number);
    const int64 first_safe_day = MIN_TIMESTAMP / USECS_PER_DAY + kZoneMarginDays;
    const int64 last_safe_day = END_TIMESTAMP / USECS_PER_DAY - kZoneMarginDays;
    const int64 unit = to_date ? 1 : USECS_PER_DAY;
    if (day < first_safe_day) {
        return {0, integer_key((first_safe_day + kZoneMarginDays) * unit), false};
    }
    if (day >= last_safe_day) {
        return {integer_key((last_safe_day - kZoneMarginDays) * unit), kMaxKey, false};
    }

    const int64 moment = from_date ? number * USECS_PER_DAY : number;
    int64 first = moment;
    int64 last = moment;
    if (value_type == TIMESTAMPTZOID || column_type == TIMESTAMPTZOID) {
        const ZoneOffsets offsets = zone_offsets_near(moment);
        first += value_type == TIMESTAMPTZOID ? offsets.least : -offsets.greatest;
        last += value_type == TIMESTAMPTZOID ? offsets.greatest : -offsets.least;
    }
    if (!to_date) return {integer_key(first), integer_key(last), first == last};
    return {integer_key(floor_days(first - 1) + 1), integer_key(floor_days(last)), first == last};
}

EqualRange equal_range(Oid column_type, Oid value_type, Datum value) {
    const Key key = key_of(value_type, value);
    const TypeGroup group = group_of(value_type);
    if (group == TypeGroup::kFloat) {
        return {first_equal_key(float_of(key)), last_equal_key(float_of(key)), true};
    }
    if (group == TypeGroup::kInteger || value_type == column_type) return {key, key, true};
    return equal_datetimes(column_type, value_type, value);
}

class PlainClass final : public ColumnClass {
public:
    PlainClass() : ColumnClass({.min_axes = 1, .max_axes = 1}) {}

    bool serves(Oid type) const override { return group_of(type) != TypeGroup::kNone; }

    AxisKind axis_kind(Oid type) const override {
        return group_of(type) == TypeGroup::kFloat ? AxisKind::kFloat : AxisKind::kInteger;
    }

    OperatorUse use_of(StrategyNumber strategy, Oid type, Oid operand_type) const override {
        const bool is_known =
            strategy <= BTMaxStrategyNumber && group_of(type) == group_of(operand_type);
        return is_known ? OperatorUse::kSearch : OperatorUse::kNone;
    }

    Form to_keys(const Column& column, Datum value, Key* keys) const override {
        keys[0] = key_of(column.type, value);
        return Form::kPoint;
    }

    bool can_return(const Column& column) const override { return true; }

    Datum to_value(const Column& column, Form form, const Key* keys, char* space) const override {
        static_assert(FLOAT8PASSBYVAL, "range3d needs a 64-bit platform");
        return datum_of(column.type, keys[0]);
    }

    void match(const Column& column, const Operand& operand,
               ByForm<Region>& regions) const override {
        regions[Form::kPoint] = region_of_comparison(
            operand.strategy, equal_range(column.type, operand.type, operand.value));
    }
};

const PlainClass plain_class;

}  // namespace
}  // namespace range3d
