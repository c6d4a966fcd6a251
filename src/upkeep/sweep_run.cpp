#include "upkeep/sweep_run.h"

#include "core/run/box_scan.h"
#include "server/row_ids.h"
#include "server/test_point.h"
#include "storage/insert_buffer.h"

namespace range3d {
namespace {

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

    SweepCounts sweep_buffer() {
        SweepCounts counts;
        for (uint32 i = 0; i < slot_.pages; i++) counts.removed += sweep_buffer_page(i);
        return counts;
    }

    // The first layer is marked last, so that what is dead there is dead in all. A run in which it
    // has nothing to mark then needs no more, whatever sweep was interrupted before.
    SweepCounts sweep_layers() {
        const SweepCounts unmarked = pass_over_first_layer(Pass::kLookForDead);
        if (unmarked.removed == 0) return unmarked;

        change_metapage(index_, [&](Metapage meta, GenericXLogState*) {
            if (RunSlot* slot = meta.find(slot_.id)) slot->is_uneven = 1;
        });
        sweep_other_layers();
        RANGE3D_TEST_POINT("other-layers-swept");
        return pass_over_first_layer(Pass::kMark);
    }

private:
    enum class Pass : uint8 { kLookForDead, kMark };

    SweepCounts pass_over_first_layer(Pass pass) {
        SweepCounts total;
        scan_.start_on(Route(), pages_, slot_.first_block, Query(), Fields::kRow);
        for (Step step; (pass == Pass::kMark || total.removed == 0) && scan_.next_page(step);) {
            const SweepCounts counts = sweep_data_page(step.link.to.page, pass);
            total.removed += counts.removed;
            total.live += counts.live;
        }
        hold_.release();
        if (total.live > slot_.entries) {
            pages_.report_damage(slot_.first_block, "run has extra entries");
        }
        return total;
    }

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
    size_t sweep_buffer_page(uint32 number) {
        entries_.clear();
        read_buffer_page(pages_, number, Query(), entries_);
        const size_t count = entries_.size();
        hold_.release();
        host::check_interrupts();

        entries_.remove_if([&](const Entry& entry) { return is_dead(entry); });
        if (entries_.size() == count) return 0;
        const size_t removed = count - entries_.size();
        change_page(slot_.first_block + number, [&](Page page) {
            Entry* stored = contents_of<Entry>(page);
            entries_.append({stored + count, stored + content_bytes(page) / sizeof(Entry)});
            std::copy(entries_.begin(), entries_.end(), stored);
            set_content_bytes(page, entries_.size() * sizeof(Entry));
        });
        return removed;
    }

    SweepCounts sweep_data_page(BlockNumber block, Pass pass) {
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
        if (removed > 0 && pass == Pass::kMark) {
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
                if (DataPage(pages_, block).layer() != 0) sweep_data_page(block, Pass::kMark);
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
    BoxScan scan_;
};

}  // namespace

SweepCounts sweep_run(Relation index, const RunSlot& slot, BufferAccessStrategy strategy,
                      IndexBulkDeleteCallback is_dead, void* callback_state) {
    Sweeper sweeper(index, slot, strategy, is_dead, callback_state);
    return slot.is_buffer() ? sweeper.sweep_buffer() : sweeper.sweep_layers();
}

}  // namespace range3d
