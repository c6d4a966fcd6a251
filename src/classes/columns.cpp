#include "classes/columns.h"

#include "classes/hashed.h"
#include "classes/included.h"
#include "classes/refusal.h"
#include "core/shapes/shifted.h"

extern "C" {
#include "catalog/pg_type.h"
#include "utils/lsyscache.h"
}

namespace range3d {
namespace {

Column describe(const FormData_pg_attribute& attribute) {
    Column column{};
    column.typmod = attribute.atttypmod;
    column.type = getBaseTypeAndTypmod(attribute.atttypid, &column.typmod);
    column.collation = attribute.attcollation;
    column.length = attribute.attlen;
    column.is_by_value = attribute.attbyval;
    return column;
}

Box place(const Column& column, const Box& box) {
    if (box.empty()) return Box::nothing();
    Box placed = Box::everything();
    std::copy_n(box.lo, column.key_count, placed.lo + column.first_key);
    std::copy_n(box.hi, column.key_count, placed.hi + column.first_key);
    return placed;
}

}  // namespace

Columns::Columns(const FormData_pg_index& index, const Oid* types, TupleDesc attributes,
                 bool is_new)
    : count_(index.indnatts) {
    const auto name_of = [&](int i) {
        const bool is_expression = index.indkey.values[i] == InvalidAttrNumber;
        return is_expression ? nullptr : NameStr(TupleDescAttr(attributes, i)->attname);
    };
    for (int i = 0; i < count_; i++) columns_[i] = describe(*TupleDescAttr(attributes, i));

    const std::span<Column> keys(columns_, index.indnkeyatts);
    for (int i = 0; Column & column : keys) {
        column.kind = ColumnClass::find(types[i]);
        if (types[i] != ANYELEMENTOID) column.type = types[i];
        // A type with a class of its own gets that for any type if the database lacks its own.
        const bool is_refused =
            types[i] == ANYELEMENTOID && (ColumnClass::find(column.type) != nullptr ||
                                          (is_new && !OidIsValid(hash_family_of(column.type))));
        if (column.kind == nullptr || is_refused) refuse_type(column.type, name_of(i));
        i++;
    }
    const int with_axes = take_axes(keys);
    const bool lacks_axes = with_axes == 0 || (with_axes == 1 && keys[0].key_count == 1);
    if (lacks_axes && with_axes == index.indnkeyatts) refuse_single_column();
    for (int i = with_axes; i < index.indnkeyatts; i++) {
        Column& column = keys[i];
        if (lacks_axes || column.kind->traits.min_axes > 1) refuse_place(column, name_of(i));
        if (extras_.filter_keys++ == kMaxFilterKeys) refuse_filters();
        add_extra(column, Role::kFilter, 1);
    }
    for (int i = index.indnkeyatts; i < count_; i++) {
        Column& column = columns_[i];
        if (column.length < 0) refuse_included(column.type, name_of(i));
        column.kind = class_for_included(column.type);
        add_extra(column, Role::kIncluded, words_of<char>(column.length));
    }
    for (Column& column : std::span(columns_, count_))
        column.is_returnable = column.kind->can_return(column);
}

// Returns how many columns have got any.
int Columns::take_axes(std::span<Column> keys) {
    int count = 0;
    int spare = kAxes;
    for (const Column& column : keys) {
        const int wanted = column.kind->traits.min_axes;
        if (wanted == 0 || wanted > spare) break;
        spare -= wanted;
        count++;
    }

    int next_axis = 0;
    for (int i = 0; i < count; i++) {
        const ColumnClass::Traits& traits = keys[i].kind->traits;
        const int more = std::min(spare, traits.max_axes - traits.min_axes);
        spare -= more;
        keys[i].key_count = static_cast<uint8>(traits.min_axes + more);
        keys[i].first_key = static_cast<uint8>(next_axis);
        next_axis += keys[i].key_count;
        if (traits.has_forms) with_forms_ = i;
    }
    return count;
}

void Columns::add_extra(Column& column, Role role, size_t keys) {
    if (extras_.count + keys > kMaxExtras) refuse_width();
    column.role = role;
    column.first_key = extras_.count;
    column.key_count = static_cast<uint8>(keys);
    if (column.kind->axis_kind(column.type) == AxisKind::kFloat)
        extras_.floats |= 1U << extras_.count;
    extras_.count += column.key_count;
}

const Columns& Columns::cached(Relation index) {
    if (index->rd_amcache == nullptr) {
        const Columns columns(*index->rd_index, index->rd_opcintype, RelationGetDescr(index),
                              false);
        index->rd_amcache =
            new (MemoryContextAlloc(index->rd_indexcxt, sizeof(Columns))) Columns(columns);
    }
    return *static_cast<const Columns*>(index->rd_amcache);
}

AxisKinds Columns::kinds() const {
    AxisKinds kinds = {AxisKind::kInteger, AxisKind::kInteger, AxisKind::kInteger};
    for (const Column& column : std::span(columns_, count_)) {
        if (column.role != Role::kAxes) break;
        std::fill_n(&kinds[column.first_key], column.key_count,
                    column.kind->axis_kind(column.type));
    }
    return kinds;
}

FullEntry Columns::entry_of(const Datum* values, const bool* is_null,
                            const ItemPointerData& tid) const {
    FullEntry full;
    full.record_words = extras_.record_words();
    full.record[0] = 0;
    Entry& entry = full.entry = {{integer_key(0), integer_key(0), integer_key(0)}, row_of(tid)};
    for (int i = 0; i < count_; i++) {
        const Column& column = columns_[i];
        Key* keys =
            (column.role == Role::kAxes ? entry.key : keys_in(full.record)) + column.first_key;
        const Form form = is_null[i] ? Form::kNull : column.kind->to_keys(column, values[i], keys);
        if (form == Form::kPoint) continue;
        if (column.role != Role::kAxes) {
            for (int key = 0; key < column.key_count; key++)
                set_extra(full.record, column.first_key + key, std::nullopt);
            continue;
        }
        // Values without a place gather in the corner where the NULLs are.
        std::fill(keys + (form == Form::kFlat ? 2 : 0), keys + column.key_count, kMaxKey);
        entry.tag |= Entry::make_tag(0, nulls_of(column, form));
    }
    return full;
}

Query query_of(const Column& column, Form form) {
    Query query;
    if (form == Form::kFlat && column.key_count < kAxes) query.box = Box::nothing();
    const bool has_place = form == Form::kPoint || form == Form::kFlat;
    for (int axis = column.first_key; axis < column.first_key + column.key_count; axis++) {
        if ((nulls_of(column, form) & axis_bit(axis)) != 0) {
            query.require_null(axis);
        } else {
            query.require_range(axis, has_place ? 0 : kMaxKey, kMaxKey);
        }
    }
    return query;
}

Region place(const Column& column, const Region& region) {
    const bool is_shifted = region.shape != nullptr && column.first_key > 0;
    return {place(column, region.box), place(column, region.sure),
            is_shifted ? make<Shifted>(*region.shape, column.first_key) : region.shape};
}

Target place(const Column& column, const Target& target) {
    Target placed;
    std::copy_n(target.sides, column.key_count, placed.sides + column.first_key);
    placed.axes = static_cast<AxisSet>(target.axes << column.first_key) & axes_of(column);
    placed.is_null = target.is_null;
    placed.least_distance = target.least_distance;
    placed.outline = target.outline;
    return placed;
}

}  // namespace range3d
