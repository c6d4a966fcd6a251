#include "search/conditions.h"

extern "C" {
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/lsyscache.h"
}

namespace range3d {
namespace {

// A column without forms is a point in every part.
Form form_in(const Part& part, const Column& column) {
    return column.kind->traits.has_forms ? part.form() : Form::kPoint;
}

Region place(const Column& column, const Region& region) {
    return {place(column, region.possible), place(column, region.sure)};
}

}  // namespace

Operand operand_of(const Column& column, ScanKeyData& key, Datum value) {
    return {key.sk_strategy, OidIsValid(key.sk_subtype) ? key.sk_subtype : column.type, value,
            &key.sk_func};
}

Conditions::Conditions(const Columns& columns, std::span<ScanKeyData> keys) {
    if (const Column* column = columns.column_with_forms()) {
        for (count_ = 0; count_ < kForms; count_++) {
            const auto form = static_cast<Form>(count_);
            parts_[count_] = Part(form, query_of(*column, form));
        }
    }
    for (ScanKeyData& key : keys) add_key(columns[key.sk_attno - 1], key);
    count_ = std::remove_if(parts_, parts_ + count_,
                            [](const Part& part) { return part.hull().empty(); }) -
             parts_;
    for (Part& part : unfinished_parts()) part.prepare();
}

void Conditions::add_key(const Column& column, ScanKeyData& key) {
    if ((key.sk_flags & SK_SEARCHNULL) != 0) {
        for (Part& part : unfinished_parts()) part.require(query_of(column, Form::kNull));
        return;
    }
    // Every other condition is strict.
    for (Part& part : unfinished_parts()) {
        const Form form = form_in(part, column);
        part.require(query_of(column, form == Form::kNull ? Form::kPoint : form));
    }
    if ((key.sk_flags & SK_SEARCHNOTNULL) != 0) return;

    if ((key.sk_flags & SK_ISNULL) != 0) {
        count_ = 0;
    } else if ((key.sk_flags & SK_SEARCHARRAY) != 0) {
        add_array_key(column, key);
    } else {
        ByForm<Region> regions;
        column.kind->match(column, operand_of(column, key, key.sk_argument), regions);
        for (Part& part : unfinished_parts())
            part.require(place(column, regions[form_in(part, column)]));
    }
}

void Conditions::add_array_key(const Column& column, ScanKeyData& key) {
    ArrayType* array = DatumGetArrayTypeP(key.sk_argument);
    ArrayIterator elements = array_create_iterator(array, 0, nullptr);
    Alternatives lists[kForms];
    Datum value = 0;
    for (bool is_null = false; array_iterate(elements, &value, &is_null);) {
        CHECK_FOR_INTERRUPTS();
        if (is_null) continue;
        ByForm<Region> regions;
        column.kind->match(column, operand_of(column, key, value), regions);
        for (size_t i = 0; i < count_; i++)
            lists[i].add(place(column, regions[form_in(parts_[i], column)]));
    }
    for (size_t i = 0; i < count_; i++) parts_[i].require_any(lists[i]);
}

}  // namespace range3d
