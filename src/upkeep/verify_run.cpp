#include "upkeep/verify_run.h"

#include "core/run/run_check.h"
#include "storage/insert_buffer.h"
#include "storage/run_lock.h"

extern "C" {
#include "access/xlog.h"
}

namespace range3d {
namespace {

class OwnershipCheck final : public RunVisitor {
public:
    OwnershipCheck(Relation index, RunPages& run, EntryObserver& observer)
        : run_(run), observer_(observer) {
        list_extents(index, run.slot().id, extents_);
        visited_.assign(extents_.size() * kExtentPages, false);
    }

    void visit_page(PageId page, PageKind kind) override {
        page_ = page;
        const BlockNumber* after = std::upper_bound(extents_.begin(), extents_.end(), page);
        if (after == extents_.begin() || page - after[-1] >= kExtentPages) {
            run_.report_damage(page, "extent map does not give the page to the run that uses it");
        }
        bool& visited = visited_[(after - extents_.begin() - 1) * kExtentPages + page - after[-1]];
        if (visited && kind == PageKind::kData) run_.report_damage(page, "page is linked twice");
        pages_ += visited ? 0 : 1;
        visited = true;
    }

    void visit_entry(const Entry& entry, std::span<const Word> extras) override {
        if (!run_.are_possible_rows({&entry, 1})) {
            run_.report_damage(page_, "entry points to an impossible row");
        }
        observer_.observe(entry, extras);
    }

    void check_all_are_used() const {
        if (pages_ != run_.slot().pages) {
            run_.report_damage(kMetaBlock, "metapage has the wrong count of pages for a run");
        }
        // Each writer fills its extents from the start.
        for (size_t i = 0; i < extents_.size(); i++) {
            if (visited_[i * kExtentPages]) continue;
            run_.report_damage(extents_[i],
                               "extent map gives a run an extent that it does not use");
        }
    }

private:
    RunPages& run_;
    EntryObserver& observer_;
    Vec<BlockNumber> extents_;
    Vec<bool> visited_;
    PageId page_ = kMetaBlock;
    uint32 pages_ = 0;
};

void verify_buffer(RunPages& buffer, OwnershipCheck& ownership) {
    for (uint32 page = 0; page < buffer.slot().pages; page++) {
        ownership.visit_page(buffer.slot().first_block + page, kBufferPageKind);
        const BufferPage entries(buffer, page);
        for (size_t i = 0; i < entries.count(); i++)
            ownership.visit_entry(entries[i], entries.extras_of(i));
    }
}

void verify_built_run(PinnedRuns& pinned, RunPages& run, OwnershipCheck& ownership) {
    Relation index = pinned.hold().index();
    const RunId id = run.slot().id;

    // Dead marks can be compared only if no sweep was left unfinished, and the next is kept out.
    const bool is_locked = !RecoveryInProgress() && try_lock_marks(index, id, ShareLock);
    RunSlot slot = run.slot();
    const bool is_settled = is_locked && read_metapage(index, [&](Metapage meta) {
                                if (meta.find(id) == nullptr) return false;
                                slot = *meta.find(id);
                                return slot.is_uneven == 0;
                            });

    const RunCounts counts =
        check_run(run, slot.first_block, is_settled ? DeadMarks::kSettled : DeadMarks::kInFlux,
                  ownership, run.extras());
    pinned.hold().release();
    if (counts.entries != slot.entries ||
        (is_settled && counts.live_entries != slot.live_entries())) {
        run.report_damage(kMetaBlock, "metapage has the wrong count of entries for a run");
    }
    if (is_locked) unlock_marks(index, id, ShareLock);
}

}  // namespace

void verify_run(PinnedRuns& pinned, RunPages& run, EntryObserver& observer) {
    OwnershipCheck ownership(pinned.hold().index(), run, observer);
    if (run.slot().is_buffer()) {
        verify_buffer(run, ownership);
    } else {
        verify_built_run(pinned, run, ownership);
    }
    pinned.hold().release();
    if (pinned.hold().lost_run) report_lost_run(pinned.hold().index(), "Try again.");
    ownership.check_all_are_used();
}

}  // namespace range3d
