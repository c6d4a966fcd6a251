#include "search/reused_slots.h"

#include <utility>

#include "storage/insert_buffer.h"

extern "C" {
#include "utils/hsearch.h"
}

namespace range3d {

void ReusedSlots::begin_search(Snapshot snapshot) {
    sees_later_rows_ = may_see_later_rows(snapshot);
    own_appends_ = count_own_appends();
    if (admitted_ != nullptr) hash_destroy(std::exchange(admitted_, nullptr));
}

std::optional<FullEntry> ReusedSlots::entry_for(const Columns& columns, const Entry& entry,
                                                TableRow& row) {
    if (!row.passes_predicate()) return std::nullopt;
    Datum values[INDEX_MAX_KEYS];
    bool is_null[INDEX_MAX_KEYS];
    for (int i = 0; i < columns.count(); i++) {
        const NullableDatum value = row.value_of(i);
        values[i] = value.value;
        is_null[i] = value.isnull;
    }
    return columns.entry_of(values, is_null, tid_of(entry));
}

bool ReusedSlots::admit(std::span<const Ordering> orders, const Entry& entry, const Entry& own) {
    for (const Ordering& order : orders) {
        const Key claimed = order.length_to(entry);
        if (order.is_exact() ? order.length_to(own) != claimed : order.length_to(own) < claimed)
            return false;
    }
    // A nearest search reads the buffer again, and may find the new row's own entry there.
    return orders.empty() || own_appends_ == count_own_appends() || is_first_visit(entry.row());
}

bool ReusedSlots::is_first_visit(RowId row) {
    if (admitted_ == nullptr) {
        constexpr long kFirstSize = 256;
        HASHCTL settings = {};
        settings.keysize = settings.entrysize = sizeof(RowId);
        settings.hcxt = CurrentMemoryContext;
        admitted_ = hash_create("range3d admitted rows", kFirstSize, &settings,
                                HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
    }
    bool was_there = false;
    hash_search(admitted_, &row, HASH_ENTER, &was_there);
    return !was_there;
}

}  // namespace range3d
