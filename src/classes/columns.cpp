#include "classes/columns.h"

#include "classes/refusal.h"

extern "C" {
#include "utils/lsyscache.h"
}

namespace range3d {

Columns::Columns(const FormData_pg_index& index, const Oid* types, TupleDesc attributes)
    : count_(index.indnkeyatts) {
    int axes = 0;
    Column widest{};
    for (int i = 0; i < count_; i++) {
        const FormData_pg_attribute* attribute = TupleDescAttr(attributes, i);
        Column column = {ColumnClass::find(types[i]), types[i], attribute->atttypmod, 0, 0, false};
        const Oid base_type = getBaseTypeAndTypmod(attribute->atttypid, &column.typmod);
        if (column.kind == nullptr) {
            const bool is_expression = index.indkey.values[i] == InvalidAttrNumber;
            refuse_type(base_type, is_expression ? nullptr : NameStr(attribute->attname));
        }
        column.axes = column.kind->traits.min_axes;
        axes += column.axes;
        if (column.axes > widest.axes) widest = column;
        if (i < kAxes) columns_[i] = column;
    }
    if (axes < 2 || axes > kAxes) refuse_axes(count_, widest);

    int spare = kAxes - axes;
    int next_axis = 0;
    for (Column& column : std::span(columns_, count_)) {
        const int more = std::min(spare, column.kind->traits.max_axes - column.axes);
        spare -= more;
        column.axes += more;
        column.first_axis = next_axis;
        column.is_returnable = column.kind->can_return(column);
        next_axis += column.axes;
    }
}

// A copy, as an invalidation can free the cache at any time.
Columns Columns::of(Relation index) {
    if (index->rd_amcache == nullptr) {
        const Columns columns(*index->rd_index, index->rd_opcintype, RelationGetDescr(index));
        index->rd_amcache =
            new (MemoryContextAlloc(index->rd_indexcxt, sizeof(Columns))) Columns(columns);
    }
    return *static_cast<const Columns*>(index->rd_amcache);
}

AxisKinds Columns::kinds() const {
    AxisKinds kinds = {AxisKind::kInteger, AxisKind::kInteger, AxisKind::kInteger};
    for (const Column& column : std::span(columns_, count_)) {
        std::fill_n(&kinds[column.first_axis], column.axes, column.kind->axis_kind(column.type));
    }
    return kinds;
}

const Column* Columns::column_with_forms() const {
    for (const Column& column : std::span(columns_, count_)) {
        if (column.kind->traits.has_forms) return &column;
    }
    return nullptr;
}

Entry Columns::entry_of(const Datum* values, const bool* is_null,
                        const ItemPointerData& tid) const {
    Entry entry = {{integer_key(0), integer_key(0), integer_key(0)}, row_of(tid)};
    for (int i = 0; i < count_; i++) {
        const Column& column = columns_[i];
        Key* keys = entry.key + column.first_axis;
        const Form form = is_null[i] ? Form::kNull : column.kind->to_keys(column, values[i], keys);
        if (form == Form::kPoint) continue;
        // Values without a place gather in the corner where the NULLs are.
        std::fill(keys + (form == Form::kFlat ? 2 : 0), keys + column.axes, kMaxKey);
        entry.tag |= Entry::make_tag(0, nulls_of(column, form));
    }
    return entry;
}

Query query_of(const Column& column, Form form) {
    Query query;
    if (form == Form::kFlat && column.axes < kAxes) query.box = Box::nothing();
    const bool has_place = form == Form::kPoint || form == Form::kFlat;
    for (int axis = column.first_axis; axis < column.first_axis + column.axes; axis++) {
        if ((nulls_of(column, form) & axis_bit(axis)) != 0) {
            query.require_null(axis);
        } else {
            query.require_range(axis, has_place ? 0 : kMaxKey, kMaxKey);
        }
    }
    return query;
}

Box place(const Column& column, const Box& box) {
    if (box.empty()) return Box::nothing();
    Box placed = Box::everything();
    std::copy_n(box.lo, column.axes, placed.lo + column.first_axis);
    std::copy_n(box.hi, column.axes, placed.hi + column.first_axis);
    return placed;
}

Target place(const Column& column, const Target& target) {
    Target placed;
    std::copy_n(target.sides, column.axes, placed.sides + column.first_axis);
    placed.axes = static_cast<AxisSet>(target.axes << column.first_axis) & axes_of(column);
    placed.is_null = target.is_null;
    return placed;
}

}  // namespace range3d
