#include "search/derived_conditions.h"

namespace range3d {

void DerivedConditions::start() {
    const Column& column = *search_.columns.column_with_forms();
    has_unsound_operand_ = false;
    MemoryContext caller = MemoryContextSwitchTo(search_.keys_memory);
    for (const ScanKeyData& key : search_.keys()) {
        if (!is_derived(search_.columns, key) || (key.sk_flags & SK_ISNULL) != 0) continue;
        has_unsound_operand_ |= !column.kind->has_sound_box(column, key.sk_argument);
    }
    MemoryContextSwitchTo(caller);
    RowCheck::start();
}

bool DerivedConditions::admit(const Rows& row) {
    Entry& entry = row.entries[0];
    const Column& column = *search_.columns.column_with_forms();
    if (!entry.is_unsure() || (!has_unsound_operand_ && form_of(column, entry) != Form::kOdd))
        return true;
    return test_row(entry, [&](TableRow& found) {
        bool is_null = false;
        const Datum value = found.value_of(search_.columns.position_with_forms(), is_null);
        if (is_null || (!has_unsound_operand_ && column.kind->has_sound_box(column, value)))
            return true;
        entry.tag &= ~Entry::kUnsure;
        return passes_written_conditions(found);
    });
}

bool DerivedConditions::passes_written_conditions(TableRow& row) const {
    return std::ranges::all_of(search_.keys(), [&](const ScanKeyData& key) {
        return is_derived(search_.columns, key) || tests_.passes(key, row);
    });
}

}  // namespace range3d
