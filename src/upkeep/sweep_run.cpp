#include "upkeep/sweep_run.h"

#include "core/run/walker.h"
#include "server/row_ids.h"
#include "server/test_point.h"
#include "storage/insert_buffer.h"
#include "storage/options.h"
#include "upkeep/row_filter.h"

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

    // The main layer is marked last, so that what is dead there is dead in all. A run in which it
    // has nothing to mark then needs no more, whatever sweep was interrupted before.
    SweepCounts sweep_layers() {
        // VACUUM's own list has a claim on the memory.
        suspects_.reset(slot_.entries, maintenance_bytes() / 4);
        const SweepCounts unmarked = pass_over_main_layer(Pass::kFindDead);
        if (unmarked.removed == 0) return unmarked;

        change_metapage(index_, [&](Metapage meta, GenericXLogState*) {
            if (RunSlot* slot = meta.find(slot_.id)) slot->is_uneven = 1;
        });
        sweep_other_layers();
        RANGE3D_TEST_POINT("other-layers-swept");
        return pass_over_main_layer(Pass::kMark);
    }

private:
    // The first asks the callback about every row, so that the second need ask only about few.
    enum class Pass : uint8 { kFindDead, kMark };

    SweepCounts pass_over_main_layer(Pass pass) {
        SweepCounts total;
        walker_.set_out({walker_.open(pages_, slot_.first_block).header().main_layer()});
        for (Step step; walker_.next_page(step);) {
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
        under_known_format(index_, [&] {
            lock_buffer(buffer, BUFFER_LOCK_EXCLUSIVE);
            change(buffer, BufferGetPage(buffer));
            UnlockReleaseBuffer(buffer);
        });
        RANGE3D_TEST_POINT("page-swept");
    }

    // The callback may spill a sort, so it runs on a copy. Meanwhile the page can only grow.
    size_t sweep_buffer_page(uint32 number) {
        const BufferPage before(pages_, number);
        const size_t count = before.count();
        entries_.clear();
        for (size_t i = 0; i < count; i++) entries_.push_back(before.checked(i));
        hold_.release();
        host::check_interrupts();
        bool is_removed[kEntriesPerBufferPage];
        for (size_t i = 0; i < count; i++) is_removed[i] = is_dead(entries_[i]);
        const auto removed = static_cast<size_t>(std::count(is_removed, is_removed + count, true));
        if (removed == 0) return 0;

        change_page(slot_.first_block + number, [&](Buffer buffer, Page page) {
            const std::span<const Word> stored(contents_of<Word>(page),
                                               content_bytes(page) / sizeof(Word));
            Word kept[kPageWords];
            size_t size = 0;
            for (size_t i = 0; i < stored.size(); i++) {
                const size_t entry = i / before.stride();
                if (entry >= count || !is_removed[entry]) kept[size++] = stored[i];
            }
            const auto bytes = std::as_bytes(std::span(kept, size));
            overwrite_contents(index_, buffer, 0, bytes, bytes.size());
        });
        return removed;
    }

    SweepCounts sweep_data_page(BlockNumber block, Pass pass) {
        const DataPage page(pages_, block);
        const size_t words = words_for_bits(page.count());
        Selection live;
        page.select_live(live);
        entries_.clear();
        page.decode(live, Fields::kRow, entries_);
        hold_.release();
        host::check_interrupts();

        Selection dead{};
        size_t removed = 0;
        const Entry* entry = entries_.data();
        for (size_t i = 0; i < words; i++) {
            for (Word bits = live.bitmap[i]; bits != 0; bits &= bits - 1, entry++) {
                if ((pass == Pass::kMark && !suspects_.may_hold(entry->row())) || !is_dead(*entry))
                    continue;
                suspects_.add(entry->row());
                dead.bitmap[i] |= bits & -bits;
                removed++;
            }
        }
        if (removed > 0 && pass == Pass::kMark) {
            change_page(block, [&](Buffer buffer, Page changed) {
                const Word* marks = contents_of<Word>(changed) + kDeadBitmapAt;
                for (size_t i = 0; i < words; i++) dead.bitmap[i] |= marks[i];
                overwrite_contents(index_, buffer, kDeadBitmapAt * sizeof(Word),
                                   std::as_bytes(std::span(dead.bitmap, words)),
                                   content_bytes(changed));
            });
        }
        return {removed, entries_.size() - removed};
    }

    // In the order of the file, by the stamps: that reaches every copy, whatever links to it.
    void sweep_other_layers() {
        const RunHeader header = RunHeaderPage(pages_, slot_.first_block).header();
        const uint8 main_layer = header.main_layer().number(header.depth);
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
                if (DataPage(pages_, block).layer() != main_layer)
                    sweep_data_page(block, Pass::kMark);
            }
        }
        hold_.release();
        if (found != header.data_pages)
            pages_.report_damage(slot_.first_block, "run has lost data pages");
    }

    Relation index_;
    RunSlot slot_;
    BufferAccessStrategy strategy_;
    IndexBulkDeleteCallback callback_;
    void* callback_state_;
    PageHold hold_;
    RunPages pages_;
    Vec<Entry> entries_;
    Walker walker_;
    RowFilter suspects_;
};

}  // namespace

SweepCounts sweep_run(Relation index, const RunSlot& slot, BufferAccessStrategy strategy,
                      IndexBulkDeleteCallback is_dead, void* callback_state) {
    Sweeper sweeper(index, slot, strategy, is_dead, callback_state);
    return slot.is_buffer() ? sweeper.sweep_buffer() : sweeper.sweep_layers();
}

}  // namespace range3d
