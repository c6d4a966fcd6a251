#include "storage/sweep.h"

#include "core/box_scan.h"
#include "storage/columns.h"
#include "storage/host.h"
#include "storage/insert_buffer.h"
#include "storage/run_lock.h"
#include "storage/test_point.h"

namespace range3d {
namespace {

// Sweeps one run or buffer, which the caller has locked.
class Sweeper {
public:
    Sweeper(Relation index, const RunSlot& slot, BufferAccessStrategy strategy,
            IndexBulkDeleteCallback callback, void* callback_state)
        : index_(index),
          slot_(slot),
          strategy_(strategy),
          callback_(callback),
          callback_state_(callback_state),
          hold_(index, strategy),
          pages_(hold_, slot) {}

    // Of the first layer, which stands for the run.
    uint64 removed() const { return removed_; }
    uint64 live() const { return live_; }

    void sweep_buffer() {
        for (uint32 i = 0; i < slot_.pages; i++) sweep_buffer_page(i);
    }

    // If the first layer has nothing to mark, only an interrupted sweep can have left the others
    // any. CREATE INDEX CONCURRENTLY thus reads one layer.
    void sweep_run(bool was_interrupted) {
        BoxScan scan;
        scan.start_on(Route(), pages_, slot_.first_block, Query(), Fields::kRow);
        for (Step step; scan.next_page(step);) {
            const PageCounts counts = sweep_data_page(step.link.to.page);
            removed_ += counts.removed;
            live_ += counts.live;
        }
        if (live_ > slot_.entries) pages_.report_damage(slot_.first_block, "run has extra entries");
        RANGE3D_TEST_POINT("first-layer-swept");
        if (removed_ > 0 || was_interrupted) sweep_other_layers();
    }

private:
    struct PageCounts {
        size_t removed;
        size_t live;
    };

    bool is_dead(const Entry& entry) const {
        ItemPointerData tid = tid_of(entry);
        return callback_(&tid, callback_state_);
    }

    template <typename Change>
    void change_page(BlockNumber block, Change change) const {
        const Buffer buffer = pin_block(index_, block, strategy_);
        LockBuffer(buffer, BUFFER_LOCK_EXCLUSIVE);
        GenericXLogState* record = GenericXLogStart(index_);
        change(GenericXLogRegisterBuffer(record, buffer, 0));
        GenericXLogFinish(record);
        UnlockReleaseBuffer(buffer);
        RANGE3D_TEST_POINT("page-swept");
    }

    // The callback may spill a sort, so it runs on a copy. Meanwhile the page can only grow.
    void sweep_buffer_page(uint32 number) {
        entries_.clear();
        entries_.append(read_buffer_page(pages_, number));
        const size_t count = entries_.size();
        hold_.release();
        host::check_interrupts();

        const Entry* end = std::remove_if(entries_.begin(), entries_.end(),
                                          [&](const Entry& entry) { return is_dead(entry); });
        entries_.resize(static_cast<size_t>(end - entries_.begin()));
        if (entries_.size() == count) return;
        removed_ += count - entries_.size();
        change_page(slot_.first_block + number, [&](Page page) {
            Entry* stored = contents_of<Entry>(page);
            entries_.append({stored + count, stored + content_bytes(page) / sizeof(Entry)});
            std::copy(entries_.begin(), entries_.end(), stored);
            set_content_bytes(page, entries_.size() * sizeof(Entry));
        });
    }

    PageCounts sweep_data_page(BlockNumber block) {
        const DataPage page(pages_, block);
        const size_t count = page.count();
        Selection live;
        page.select_live(live);
        entries_.clear();
        page.decode(live, Fields::kRow, entries_);
        hold_.release();
        host::check_interrupts();

        Selection dead{};
        size_t removed = 0;
        const Entry* entry = entries_.data();
        for (size_t i = 0; i < count; i++) {
            if (!test_bit(live.bitmap, i) || !is_dead(*entry++)) continue;
            set_bit(dead.bitmap, i);
            removed++;
        }
        if (removed > 0) {
            change_page(block, [&](Page changed) {
                Word* marks = contents_of<Word>(changed) + kDeadBitmapAt;
                for (size_t i = 0; i < words_for_bits(count); i++) marks[i] |= dead.bitmap[i];
            });
        }
        return {removed, entries_.size() - removed};
    }

    // In the order of the file, by the stamps: that reaches every copy, whatever links to it.
    void sweep_other_layers() {
        const uint32 expected = RunHeaderPage(pages_, slot_.first_block).header().data_pages;
        hold_.release();
        Vec<BlockNumber> extents;
        list_extents(index_, slot_.id, extents);

        uint32 found = 0;
        for (const BlockNumber extent : extents) {
            // The unwritten end of an extent may be missing from the file after a crash.
            for (BlockNumber block = extent;
                 block < extent + kExtentPages && block_exists(index_, block); block++) {
                if (!has_stamp(hold_.lock(block, InvalidBuffer), slot_.id, PageKind::kData)) {
                    continue;
                }
                found++;
                if (DataPage(pages_, block).layer() != 0) sweep_data_page(block);
            }
        }
        hold_.release();
        if (found != expected) pages_.report_damage(slot_.first_block, "run has lost data pages");
    }

    Relation index_;
    RunSlot slot_;
    BufferAccessStrategy strategy_;
    IndexBulkDeleteCallback callback_;
    void* callback_state_;
    PageHold hold_;
    RunPages pages_;
    Vec<Entry> entries_;
    uint64 removed_ = 0;
    uint64 live_ = 0;
};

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

            Sweeper sweeper(index, slot, strategy, is_dead, callback_state);
            if (slot.is_buffer()) {
                sweeper.sweep_buffer();
            } else {
                sweeper.sweep_run(slot.swept_in_cycle != cycle - 1);
            }
            removed += sweeper.removed();
            change_metapage(index, [&](Metapage meta, GenericXLogState*) {
                RunSlot* swept = meta.find(slot.id);
                if (swept == nullptr) return;  // an empty buffer is dropped when it is closed
                swept->swept_in_cycle = cycle;
                if (!slot.is_buffer()) swept->dead_entries = slot.entries - sweeper.live();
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
