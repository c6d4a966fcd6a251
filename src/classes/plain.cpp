#include "classes/plain.h"

#include "classes/columns.h"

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

// Keys below `lo` are less than the value, and those above `hi` greater. The rest equal it if the
// range is exact; where a value falls between two keys, `hi` is `lo` - 1.
using EqualRange = ComparisonRange;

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

}  // namespace

ComparisonRange comparison_range(Oid column_type, StrategyNumber strategy, Oid value_type,
                                 Datum value) {
    constexpr ComparisonRange kNothing = {kMaxKey, 0, true};
    const EqualRange equal = equal_range(column_type, value_type, value);
    switch (strategy) {
        case BTLessStrategyNumber:
            if (!equal.is_exact) return {0, equal.hi, false};
            return equal.lo == 0 ? kNothing : ComparisonRange{0, equal.lo - 1, true};
        case BTLessEqualStrategyNumber:
            return {0, equal.hi, equal.is_exact};
        case BTEqualStrategyNumber:
            return equal;
        case BTGreaterEqualStrategyNumber:
            return {equal.lo, kMaxKey, equal.is_exact};
        case BTGreaterStrategyNumber:
            if (!equal.is_exact) return {equal.lo, kMaxKey, false};
            return equal.hi == kMaxKey ? kNothing : ComparisonRange{equal.hi + 1, kMaxKey, true};
        default:
            elog(ERROR, "unrecognized range3d strategy number: %d", strategy);
    }
}

}  // namespace range3d
