#include "storage/hints.h"

#include "core/format/data_page.h"
#include "server/compat.h"
#include "server/test_point.h"
#include "storage/insert_buffer.h"

namespace range3d {
namespace {

// A share lock suffices, as for a B-tree's hints: of two that race, one is lost.
void set_hint(const PageHold& hold, size_t entries, size_t position) {
    Word* hints = hints_of(hold.index(), BufferGetPage(hold.buffer()), entries);
    if (hints == nullptr || test_bit(hints, position)) return;
    change_hints(hold.buffer(), [&] { set_bit(hints, position); });
}

// A run's page never changes, so the row there is the one that the search has read.
void hint_in_run(PageHold& hold, RunPages& run, PageId id, std::span<const RowId> rows) {
    const DataPage page(run, id);
    for (const RowId row : rows) {
        const std::optional<uint16_t> position = page.count() > 0 ? page.find(row) : std::nullopt;
        if (position) set_hint(hold, page.count(), *position);
    }
    hold.release();
}

// From the last page, as the rows that die while in a buffer are mostly new.
void hint_in_buffer(PageHold& hold, RunPages& buffer, std::span<const RowId> sorted_rows) {
    size_t left = sorted_rows.size();
    for (uint32 number = buffer.slot().pages; number-- > 0 && left > 0;) {
        const BufferPage page(buffer, number);
        for (size_t i = page.count(); i-- > 0 && left > 0;) {
            if (!std::binary_search(sorted_rows.begin(), sorted_rows.end(), page[i].row()))
                continue;
            set_hint(hold, kEntriesPerBufferPage, i);
            left--;
        }
    }
    hold.release();
}

}  // namespace

void hint_dead_rows(PinnedRuns& runs, RunPages& run, PageId page, std::span<RowId> rows) {
    if (rows_may_be_pruned_early()) return;
    RANGE3D_TEST_POINT("hinting");
    std::sort(rows.begin(), rows.end());
    // After a bulk delete, a new row may have taken an id, and its entry may be in a buffer.
    runs.unless_vacuum_has_finished([&] {
        if (run.slot().is_buffer()) {
            hint_in_buffer(runs.hold(), run, rows);
        } else {
            hint_in_run(runs.hold(), run, page, rows);
        }
    });
}

}  // namespace range3d
