#include "classes/included.h"

extern "C" {
#include "access/tupmacs.h"
}

namespace range3d {
namespace {

class IncludedClass final : public ColumnClass {
public:
    IncludedClass() : ColumnClass({.min_axes = 0, .max_axes = 0}) {}

    bool serves(Oid type) const override { return false; }
    AxisKind axis_kind(Oid type) const override { return AxisKind::kInteger; }

    Form to_keys(const Column& column, Datum value, Key* keys) const override {
        std::fill_n(keys, column.key_count, 0);
        if (column.is_by_value) {
            // A short value's Datum may have any upper bits.
            alignas(Datum) char bytes[sizeof(Datum)];
            store_att_byval(bytes, value, column.length);
            keys[0] = integer_key(DatumGetInt64(fetch_att(bytes, true, column.length)));
        } else {
            memcpy(keys, DatumGetPointer(value), column.length);
        }
        return Form::kPoint;
    }

    bool can_return(const Column& column) const override { return true; }

    Datum to_value(const Column& column, Form form, const Key* keys, char* space) const override {
        if (column.is_by_value) return Int64GetDatum(integer_of(keys[0]));
        return PointerGetDatum(memcpy(space, keys, column.length));
    }
};

const IncludedClass included_class;

}  // namespace

const ColumnClass* class_for_included(Oid type) {
    const ColumnClass* own = ColumnClass::find(type);
    return own != nullptr && own->traits.max_axes == 1 ? own : &included_class;
}

}  // namespace range3d
