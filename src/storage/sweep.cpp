#include "storage/sweep.h"

#include "storage/host.h"
#include "storage/run_lock.h"
#include "storage/sweep_run.h"
#include "storage/test_point.h"

namespace range3d {
namespace {

// Locks a listed run that the cycle has not swept, and returns its slot; one without an id if none
// is left. Waits for a merge only when there is nothing else to do.
RunSlot lock_unswept_run(Relation index, uint32 cycle) {
    Vec<RunSlot> slots;
    for (;;) {
        read_runs(index, slots);
        RunId busy = kNoRun;
        RunId locked = kNoRun;
        for (const RunSlot& slot : slots) {
            if (slot.swept_in_cycle == cycle || locked != kNoRun) continue;
            (try_lock_run(index, slot.id) ? locked : busy) = slot.id;
        }
        if (locked == kNoRun) {
            if (busy == kNoRun) return {};
            lock_run(index, busy);
            locked = busy;
        }
        const RunSlot slot = read_metapage(index, [&](Metapage meta) {
            return meta.find(locked) != nullptr ? *meta.find(locked) : RunSlot{};
        });
        if (slot.id != kNoRun) return slot;
        unlock_run(index, locked);
    }
}

}  // namespace

uint64 sweep_index(Relation index, BufferAccessStrategy strategy, IndexBulkDeleteCallback is_dead,
                   void* callback_state) {
    uint32 cycle = 0;
    change_metapage(
        index, [&](Metapage meta, GenericXLogState*) { cycle = ++meta.header().vacuum_cycle; });
    RANGE3D_TEST_POINT("sweep-begun");

    uint64 removed = 0;
    for (bool done = false; !done;) {
        with_scratch_memory([&] {
            const RunSlot slot = lock_unswept_run(index, cycle);
            done = slot.id == kNoRun;
            if (done) return;

            const SweepCounts counts = sweep_run(index, slot, strategy, is_dead, callback_state);
            removed += counts.removed;
            change_metapage(index, [&](Metapage meta, GenericXLogState*) {
                RunSlot* swept = meta.find(slot.id);
                if (swept == nullptr) return;  // an empty buffer is dropped when it is closed
                swept->swept_in_cycle = cycle;
                // What an interrupted sweep left, this one may have mended only in part.
                swept->is_uneven = slot.is_uneven;
                if (!slot.is_buffer()) swept->dead_entries = slot.entries - counts.live;
            });
            unlock_run(index, slot.id);
            RANGE3D_TEST_POINT("run-swept");
        });
    }

    // Tells index-only scans that the heap may now forget rows which they have seen entries for.
    change_metapage(index,
                    [](Metapage meta, GenericXLogState*) { meta.header().finished_vacuums++; });
    RANGE3D_TEST_POINT("sweep-finished");
    return removed;
}

}  // namespace range3d
