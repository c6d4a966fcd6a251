// A class is all that the index knows of a column's type. It is one object, in a file of its own;
// making it makes it known.
//
// A class sees only its column's axes, numbered from 0.
#pragma once

#include <new>

#include "classes/served_function.h"
#include "core/base/target.h"
#include "regions/operand_cache.h"

namespace range3d {

// The ORDER BY operator of a class that has one, or the chief one if it has several.
constexpr StrategyNumber kDistanceStrategy = RTKNNSearchStrategyNumber;
constexpr StrategyNumber kMaxStrategy = 63;

// What a value is to the index. Each is stored as a pattern of NULL axes, and is searched apart.
enum class Form : uint8 {
    kPoint,  // it has a key on each axis
    kFlat,   // on the first two of three
    kEmpty,  // none, and all such values behave alike
    kOdd,    // none, and only the row can tell what it matches
    kNull,
};
constexpr size_t kForms = 5;

template <typename T>
struct ByForm {
    T items[kForms];

    constexpr T& operator[](Form form) { return items[static_cast<size_t>(form)]; }
    constexpr const T& operator[](Form form) const { return items[static_cast<size_t>(form)]; }
};

// What an ORDER BY key measures from.
struct Origin {
    ByForm<Target> targets;
    double scale = 1;         // of lengths
    bool has_chords = false;  // lengths go through a sphere of radius 1, and distances along it
    double least = 0;         // that the operator may give where the length is zero
};

// The other side of an operator. The value is not null.
struct Operand {
    StrategyNumber strategy;
    Oid type;
    Datum value;
    FmgrInfo* function;
    OperandCache* cache;  // null for a member of a list, which gets no shape
};

class ColumnClass;

// The first columns take the axes. The others become extras of the entry.
enum class Role : uint8 { kAxes, kFilter, kIncluded };

struct Column {
    const ColumnClass* kind;
    Oid type;

    // Keys must not depend on it: it can be removed without the index being rebuilt.
    int32 typmod;
    Oid collation;
    int16 length;
    bool is_by_value;
    bool is_returnable;
    Role role;

    // Its keys: among the axes, or among the extras.
    uint8 first_key;
    uint8 key_count;
};

// A filter's key that says nothing about its value, so that every search rechecks the row.
constexpr Key kUnknownKey = integer_key(-1);

// Room for a value that is passed by reference.
struct alignas(double) ValueSpace {
    char bytes[64];
};

// An added search is one that the operator class lacks in an earlier version of the extension.
enum class OperatorUse : uint8 { kNone, kSearch, kAddedSearch, kOrder };

class ColumnClass {
public:
    struct Traits {
        // A column gets the most that the others leave it. One that needs just one axis can be a
        // filter instead, and one that needs none is always that.
        int min_axes;
        int max_axes;
        bool has_forms = false;  // other than kPoint and kNull

        // If not, they are lower bounds, and the executor puts the rows in their final order.
        bool has_exact_distances = false;

        bool has_unknown_keys = false;  // see kUnknownKey

        // A call with a line or polygon for its operand leaves all its matches in doubt.
        bool settles_only_around_points = false;

        // The command that creates its operator class, for a database that lacks it.
        const char* setup = nullptr;
    };

    explicit ColumnClass(Traits class_traits);

    // Null if no class serves the type.
    static const ColumnClass* find(Oid type);

    virtual bool serves(Oid type) const = 0;
    virtual AxisKind axis_kind(Oid type) const { return AxisKind::kFloat; }

    // Scans know an operator by its strategy and types alone.
    virtual OperatorUse use_of(StrategyNumber strategy, Oid type, Oid operand_type) const {
        return OperatorUse::kNone;
    }

    // Sets the keys that the value's form has. May leave garbage in the current memory context.
    virtual Form to_keys(const Column& column, Datum value, Key* keys) const = 0;

    // False if a stored key may differ from the one that its value would get now.
    virtual bool trusts_keys(const Column& column) const { return true; }

    // False if the box by which the operators judge the value may not be where the value is.
    virtual bool has_sound_box(const Column& column, Datum value) const { return true; }

    // Whether index-only scans can return the column.
    virtual bool can_return(const Column& column) const { return false; }

    // For kPoint and kFlat, if the column can be returned. Other values come from the table.
    // One that is passed by reference goes to `space`: as much as a ValueSpace, aligned for its
    // type.
    virtual Datum to_value(const Column& column, Form form, const Key* keys, char* space) const;

    // Sets the regions of the forms that can match. The others start out empty.
    virtual void match(const Column& column, const Operand& operand,
                       ByForm<Region>& regions) const {}

    virtual std::span<const ServedFunction> functions() const { return {}; }

    // Like match(), for a region value. Unless a class knows better, it takes what lies within the
    // radius of origin_of_call().
    virtual void match_call(const Column& column, const RegionValue& call, OperandCache& cache,
                            ByForm<Region>& regions) const;

    // Whether such a call's regions can be sure of a row, given an ordinary operand.
    virtual bool may_settle_calls(const Column& column) const { return true; }

    // Whether it may hold lines and polygons, for which a function may take long or fail.
    virtual bool may_hold_shapes(const Column& column) const { return false; }

    // How many of the column's axes, from its first, the operator is likely to bound.
    virtual int axes_bounded_by(const Column& column, StrategyNumber strategy) const {
        return column.key_count;
    }

    // Whether the operator is likely to compare a coordinate that the column's keys lack.
    virtual bool lacks_axis_for(const Column& column, StrategyNumber strategy) const {
        return false;
    }

    // For an ORDER BY operator. A target that is left as it starts out puts its rows first.
    virtual Origin origin_of(const Column& column, const Operand& operand) const;

    // Likewise for a region value that measures a distance: unless a class knows better, its own.
    virtual Origin origin_of_call(const Column& column, const RegionValue& call,
                                  OperandCache& cache) const;

    // The operator's value, or a lower bound, for a length that was measured from the origin.
    virtual double distance_of(const Origin& origin, double length) const;

    const Traits traits;

private:
    const ColumnClass* next_;
};

inline bool is_one_of(StrategyNumber strategy, std::initializer_list<StrategyNumber> strategies) {
    return std::find(strategies.begin(), strategies.end(), strategy) != strategies.end();
}

// The greatest length whose distance may be at most this one.
double length_within(const Origin& origin, double distance);

// For the types of other extensions, which have no fixed OID and may be in any schema.
bool type_has_name(Oid type, const char* name);

// All that is in the shape is a match. It is copied to the current memory context.
template <typename BoundedShape>
Region region_of(const BoundedShape& shape) {
    return {shape.bounds(), Box::everything(), make<BoundedShape>(shape)};
}

// Bounds an axis to the floats from `lo` to `hi`. A NaN side leaves nothing.
void clip_to_floats(Box& box, int axis, double lo, double hi);

// Likewise, for those strictly between them.
void clip_inside_floats(Box& box, int axis, double lo, double hi);

[[noreturn]] void report_unknown_strategy(StrategyNumber strategy);

}  // namespace range3d
