#include "upkeep/sweep.h"

#include "server/host.h"
#include "server/test_point.h"
#include "storage/run_lock.h"
#include "upkeep/sweep_run.h"

extern "C" {
#include "commands/progress.h"
#include "pgstat.h"
}

namespace range3d {
namespace {

class BulkDelete {
public:
    BulkDelete(const IndexVacuumInfo& info, IndexBulkDeleteCallback is_dead, void* callback_state)
        : info_(info), index_(info.index), is_dead_(is_dead), callback_state_(callback_state) {}

    uint64 run() {
        change_metapage(index_, [&](Metapage meta, GenericXLogState*) {
            cycle_ = ++meta.header().vacuum_cycle;
        });
        RANGE3D_TEST_POINT("sweep-begun");
        for (bool done = false; !done;) {
            with_scratch_memory([&] {
                const RunId id = choose_unswept_run();
                if (id != kNoRun) sweep(id);
                done = id == kNoRun && try_to_finish();
            });
        }
        RANGE3D_TEST_POINT("sweep-finished");
        return removed_;
    }

private:
    // Runs that are being merged come last, as they may be gone by then.
    RunId choose_unswept_run() const {
        Vec<RunSlot> slots;
        read_runs(index_, slots);
        report_progress(slots.span());
        RunId busy = kNoRun;
        for (const RunSlot& slot : slots) {
            if (slot.swept_in_cycle == cycle_) continue;
            if (!is_run_locked(index_, slot.id)) return slot.id;
            busy = slot.id;
        }
        return busy;
    }

    void report_progress(std::span<const RunSlot> slots) const {
        if (!info_.report_progress) return;
        const int fields[] = {PROGRESS_SCAN_BLOCKS_TOTAL, PROGRESS_SCAN_BLOCKS_DONE};
        int64 pages[] = {0, 0};
        for (const RunSlot& slot : slots) {
            pages[0] += slot.pages;
            pages[1] += slot.swept_in_cycle == cycle_ ? slot.pages : 0;
        }
        pgstat_progress_update_multi_param(lengthof(fields), fields, pages);
    }

    void sweep(RunId id) {
        lock_marks(index_, id, ExclusiveLock);
        // Keeps new merges off, or they could hand the debt on for ever. Beside one that is under
        // way, the pin keeps the pages.
        const bool is_locked = try_lock_run(index_, id);
        Buffer pin = InvalidBuffer;
        const RunSlot slot = read_metapage(index_, [&](Metapage meta) {
            const RunSlot* listed = meta.find(id);
            if (listed == nullptr) return RunSlot{};
            if (listed->pages > 0) pin = pin_block(index_, listed->first_block);
            return *listed;
        });
        if (slot.id != kNoRun) {
            record(slot, sweep_run(index_, slot, info_.strategy, is_dead_, callback_state_));
        }
        if (BufferIsValid(pin)) ReleaseBuffer(pin);
        if (is_locked) unlock_run(index_, id);
        unlock_marks(index_, id, ExclusiveLock);
        RANGE3D_TEST_POINT("run-swept");
    }

    void record(const RunSlot& slot, const SweepCounts& counts) {
        change_metapage(index_, [&](Metapage meta, GenericXLogState*) {
            RunSlot* swept = meta.find(slot.id);
            if (swept == nullptr) return;
            removed_ += counts.removed;
            swept->swept_in_cycle = cycle_;
            // What an interrupted sweep left, this one may have mended only in part.
            swept->is_uneven = slot.is_uneven;
            if (!slot.is_buffer()) swept->dead_entries = slot.entries - counts.live;
        });
    }

    // Tells merges and index-only scans that the heap may now forget rows which they have seen
    // entries for. False if a merge has just listed a run that is owed a sweep.
    bool try_to_finish() const {
        bool finished = false;
        lock_marks(index_, kNoRun, ExclusiveLock);
        change_metapage(index_, [&](Metapage meta, GenericXLogState*) {
            finished =
                std::all_of(meta.runs().begin(), meta.runs().end(),
                            [&](const RunSlot& slot) { return slot.swept_in_cycle == cycle_; });
            if (finished) meta.header().finished_vacuums++;
        });
        unlock_marks(index_, kNoRun, ExclusiveLock);
        return finished;
    }

    const IndexVacuumInfo& info_;
    Relation index_;
    IndexBulkDeleteCallback is_dead_;
    void* callback_state_;
    uint32 cycle_ = 0;
    uint64 removed_ = 0;
};

}  // namespace

uint64 sweep_index(const IndexVacuumInfo& info, IndexBulkDeleteCallback is_dead,
                   void* callback_state) {
    return BulkDelete(info, is_dead, callback_state).run();
}

}  // namespace range3d
