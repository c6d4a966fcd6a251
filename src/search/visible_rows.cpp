#include "search/visible_rows.h"

#include "server/test_point.h"

extern "C" {
#include "access/visibilitymap.h"
}

namespace range3d {

// An entry was live when the runs were listed. If its page is all-visible and no bulk delete has
// finished since, its row has not been removed, and so is visible to all.
bool VisibleRows::next(Rows& out) {
    if (!below_->next(out)) return false;
    const std::span<const Entry> entries = out.entries;
    known_visible_.resize(entries.size());
    Buffer map_buffer = InvalidBuffer;
    bool any = false;
    for (size_t i = 0; i < entries.size(); i++) {
        const BlockNumber block = block_of(entries[i]);
        known_visible_[i] = i > 0 && block == block_of(entries[i - 1])
                                ? known_visible_[i - 1]
                                : VM_ALL_VISIBLE(search_.scan->heapRelation, block, &map_buffer);
        any = any || known_visible_[i];
    }
    if (BufferIsValid(map_buffer)) ReleaseBuffer(map_buffer);
    pg_read_barrier();
    if (any && !search_.runs.unless_vacuum_has_finished([] {}))
        known_visible_.assign(entries.size(), false);
    RANGE3D_TEST_POINT("visibility-checked");
    out.are_visible = known_visible_.data();
    return true;
}

}  // namespace range3d
