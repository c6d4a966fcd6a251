#include "storage/run_pages.h"

#include <utility>

#include "classes/columns.h"
#include "server/compat.h"
#include "server/row_ids.h"

extern "C" {
#include "access/htup_details.h"
#include "access/xlog.h"
#include "executor/instrument.h"
}

namespace range3d {

PageHold::PageHold(Relation index, BufferAccessStrategy strategy)
    : index_(index), extras_(Columns::extras_of(index)), strategy_(strategy) {}

Page PageHold::lock(BlockNumber block, Buffer pinned) {
    if (BufferIsValid(buffer_) && block == block_) return BufferGetPage(buffer_);
    release();
    CHECK_FOR_INTERRUPTS();
    if (BufferIsValid(pinned)) {
        IncrBufferRefCount(pinned);
        buffer_ = pinned;
    } else {
        const int64 misses = pgBufferUsage.shared_blks_read;
        buffer_ = pin_block(index_, block, strategy_);
        cache_is_cold_ |= pgBufferUsage.shared_blks_read != misses;
    }
    block_ = block;
    lock_buffer(buffer_, BUFFER_LOCK_SHARE);
    test_for_old_snapshot(snapshot, index_, BufferGetPage(buffer_));
    return BufferGetPage(buffer_);
}

void PageHold::release() {
    if (BufferIsValid(buffer_)) UnlockReleaseBuffer(buffer_);
    buffer_ = InvalidBuffer;
}

// Each hint costs a buffer lookup, which would only slow a scan that has had no miss.
void PageHold::prefetch(BlockNumber block) const {
    if (cache_is_cold_ && effective_io_concurrency > 0 && block_exists(index_, block)) {
        PrefetchBuffer(index_, MAIN_FORKNUM, block);
    }
}

std::span<const Word> RunPages::read(PageId page_id, PageKind kind) {
    if (hold_->lost_run) return {};
    Page page = hold_->lock(page_id, page_id == slot_.first_block ? pin_ : InvalidBuffer);
    // VACUUM can empty a buffer's page, but no run's.
    if (has_stamp(page, slot_.id, kind) &&
        (content_bytes(page) >= sizeof(Word) || kind == kBufferPageKind)) {
        return {contents_of<Word>(page), content_bytes(page) / sizeof(Word)};
    }

    hold_->release();
    if (is_listed(hold_->index(), slot_.id)) {
        report_damage(page_id, "page does not belong to the run that refers to it");
    }
    hold_->lost_run = true;
    return {};
}

const Word* RunPages::hints(size_t entries) {
    if (!hold_->heeds_hints || !BufferIsValid(hold_->buffer())) return nullptr;
    return hints_of(hold_->index(), BufferGetPage(hold_->buffer()), entries);
}

bool RunPages::has_pages(uint64_t count) {
    return count <= slot_.pages && block_exists(hold_->index(), static_cast<BlockNumber>(count));
}

bool RunPages::are_possible_rows(std::span<const Entry> entries) {
    return std::all_of(entries.begin(), entries.end(), [](const Entry& entry) {
        const ItemPointerData tid = tid_of(entry);
        return block_of(entry) != InvalidBlockNumber && tid.ip_posid >= FirstOffsetNumber &&
               tid.ip_posid <= MaxHeapTuplesPerPage && entry.tag >> kRowBits <= kAllAxes;
    });
}

void RunPages::report_damage(PageId page, const char* problem) {
    Relation index = hold_->index();
    hold_->release();
    if (hold_->lost_run || (RecoveryInProgress() && !is_listed(index, slot_.id))) {
        report_lost_run(index, "Try again.");
    }
    range3d::report_damage(index, page, problem);
}

Metapage PinnedRuns::lock_metapage() {
    if (!BufferIsValid(metapage_)) metapage_ = pin_block(hold_.index(), kMetaBlock);
    return range3d::lock_metapage(hold_.index(), metapage_, BUFFER_LOCK_SHARE);
}

void PinnedRuns::unlock_metapage() {
    LockBuffer(metapage_, BUFFER_LOCK_UNLOCK);
    if (BufferIsLocal(metapage_)) ReleaseBuffer(std::exchange(metapage_, InvalidBuffer));
}

void PinnedRuns::refresh(std::span<const RunId> leave_out) {
    unpin_runs();
    Relation index = hold_.index();
    if (RelationUsesLocalBuffers(index) && claim_ == nullptr) claim_ = make<LocalClaim>(index);

    // Pinned under the metapage's lock, so that no run is unlisted and freed in between.
    const Metapage meta = lock_metapage();
    // A merge drops dead entries, and leaves no trace of them but this change.
    test_for_old_snapshot(hold_.snapshot, index, BufferGetPage(metapage_));
    finished_vacuums_ = meta.header().finished_vacuums;
    const size_t room = slots_.capacity();
    copy_runs(index, meta, slots_);
    if (slots_.capacity() > room) {
        if (runs_ != nullptr) host::release(runs_);
        runs_ = static_cast<RunPages*>(host::allocate(slots_.capacity() * sizeof(RunPages)));
    }
    if (claim_ != nullptr) claim_->claim(slots_.span());
    for (const RunSlot& slot : slots_) {
        if (slot.pages == 0 || std::ranges::find(leave_out, slot.id) != leave_out.end()) continue;
        const Buffer pin = claim_ != nullptr ? InvalidBuffer : pin_block(index, slot.first_block);
        new (&runs_[count_++]) RunPages(hold_, slot, pin);
    }
    unlock_metapage();
}

void PinnedRuns::unpin_runs() {
    hold_.release();
    hold_.lost_run = false;
    if (claim_ != nullptr) claim_->claim({});
    for (const RunPages& run : runs()) {
        if (BufferIsValid(run.pin())) ReleaseBuffer(run.pin());
    }
    count_ = 0;
}

void PinnedRuns::release() {
    unpin_runs();
    if (BufferIsValid(metapage_)) ReleaseBuffer(metapage_);
    metapage_ = InvalidBuffer;
}

void report_lost_run(Relation index, const char* hint) {
    ereport(ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
            errmsg("canceling statement due to conflict with recovery"),
            errdetail("Recovery reused pages of index \"%s\" that the query was reading.",
                      RelationGetRelationName(index)),
            errhint("%s", hint));
}

}  // namespace range3d
