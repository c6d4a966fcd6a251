#include "search/reused_slots.h"

#include <utility>

#include "storage/insert_buffer.h"

extern "C" {
#include "utils/hsearch.h"
}

namespace range3d {

void ReusedSlots::start() {
    RowCheck::start();
    own_appends_ = count_own_appends();
    if (admitted_ != nullptr) hash_destroy(std::exchange(admitted_, nullptr));
}

bool ReusedSlots::admit(const Rows& row) {
    Entry& entry = row.entries[0];
    return !search_.runs.vacuum_may_have_finished() || test_row(entry, [&](TableRow& found) {
        return !found.is_of_own_transaction() || admit_own_row(entry, row.extras->of(entry), found);
    });
}

// The row must belong in the index, fit the entry's place in the order, and not have come before.
// The scan's conditions are left to a recheck.
bool ReusedSlots::admit_own_row(Entry& entry, std::span<Word> extras, TableRow& row) {
    if (!row.passes_predicate()) return false;
    Datum values[INDEX_MAX_KEYS];
    bool is_null[INDEX_MAX_KEYS];
    for (int i = 0; i < search_.columns.count(); i++) values[i] = row.value_of(i, is_null[i]);
    const FullEntry own = search_.columns.entry_of(values, is_null, tid_of(entry));
    for (const Ordering& order : search_.orders) {
        const Key claimed = order.length_to(entry);
        const Key length = order.length_to(own.entry);
        if (order.is_exact() ? length != claimed : length < claimed) return false;
    }
    if (search_.scan->xs_want_itup) {
        std::copy_n(own.record, extras.size(), extras.begin());
        std::ranges::copy(own.entry.key, entry.key);
        entry.tag = own.entry.tag | (entry.tag & ~Entry::kStoredTag);
    }
    entry.tag |= Entry::kUnsure;
    // A nearest search reads the buffer again, and may find the new row's own entry there.
    return search_.orders.empty() || own_appends_ == count_own_appends() ||
           is_first_visit(entry.row());
}

bool ReusedSlots::is_first_visit(RowId row) {
    if (admitted_ == nullptr) {
        constexpr long kFirstSize = 256;
        HASHCTL settings = {};
        settings.keysize = settings.entrysize = sizeof(RowId);
        settings.hcxt = GetMemoryChunkContext(this);
        admitted_ = hash_create("range3d admitted rows", kFirstSize, &settings,
                                HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
    }
    bool was_there = false;
    hash_search(admitted_, &row, HASH_ENTER, &was_there);
    return !was_there;
}

}  // namespace range3d
