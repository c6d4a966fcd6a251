// The pages of a run or buffer are read through shared buffers.
#pragma once

#include "storage/local_claim.h"
#include "storage/metapage.h"

namespace range3d {

// The one page that a reader has share-locked, whichever run it is in. Release it before anything
// that may wait or take long: it holds off interrupts.
class PageHold {
public:
    explicit PageHold(Relation index, BufferAccessStrategy strategy = nullptr);

    Relation index() const { return index_; }
    const ExtraLayout& extras() const { return extras_; }

    // `pinned`, if valid, is the block's buffer and saves looking it up.
    Page lock(BlockNumber block, Buffer pinned);
    void release();
    void prefetch(BlockNumber block) const;

    // The one that is locked, if any.
    Buffer buffer() const { return buffer_; }

    // A run's pages were reused while it was being read, as pins cannot prevent on a standby.
    // Whatever was read since the flag was last cleared may be incomplete.
    bool lost_run = false;

    // Set by a reader that must be told if entries which its snapshot sees may have been removed.
    Snapshot snapshot = nullptr;

    // Set by a reader that has no use for rows that are dead to every transaction of the primary.
    bool heeds_hints = false;

private:
    Relation index_;
    ExtraLayout extras_;
    BufferAccessStrategy strategy_;
    Buffer buffer_ = InvalidBuffer;
    BlockNumber block_ = InvalidBlockNumber;
    bool cache_is_cold_ = false;
};

// The caller keeps the pages from being reused, by the run's lock or a pin on its first block.
class RunPages final : public PageSource {
public:
    RunPages(PageHold& hold, const RunSlot& slot, Buffer first_block_pin = InvalidBuffer)
        : hold_(&hold), slot_(slot), pin_(first_block_pin) {}

    const RunSlot& slot() const { return slot_; }
    const ExtraLayout& extras() const { return hold_->extras(); }
    Buffer pin() const { return pin_; }

    std::span<const Word> read(PageId page, PageKind kind) override;
    const Word* hints(size_t entries) override;
    bool has_pages(uint64_t count) override;
    bool are_possible_rows(std::span<const Entry> entries) override;
    void release_page() override { hold_->release(); }
    void prefetch(PageId page) override { hold_->prefetch(page); }
    [[noreturn]] void report_damage(PageId page, const char* problem) override;

private:
    PageHold* hold_;
    RunSlot slot_;
    Buffer pin_;
};

// The runs and buffers that were listed at one moment, kept from reuse by pins, or in a temporary
// index by a LocalClaim.
class PinnedRuns {
public:
    explicit PinnedRuns(Relation index, BufferAccessStrategy strategy = nullptr)
        : hold_(index, strategy) {}

    // Takes the current list, in place of any earlier one.
    void refresh(std::span<const RunId> leave_out = {});
    void release();

    // Also if it was left out.
    bool was_listed(RunId id) const {
        return std::ranges::any_of(slots_.span(),
                                   [&](const RunSlot& slot) { return slot.id == id; });
    }

    std::span<RunPages> runs() const { return {runs_, count_}; }
    PageHold& hold() { return hold_; }

    // Whether a bulk delete has finished since the list was taken. It takes no lock, so it is sure
    // only of one that has freed a slot in a page of the table that this backend has since locked.
    bool vacuum_may_have_finished() const {
        return BufferIsValid(metapage_) &&
               Metapage(BufferGetPage(metapage_)).header().finished_vacuums != finished_vacuums_;
    }

    // Keeps the next from finishing during the call. False, without the call, if one has.
    template <typename Work>
    bool unless_vacuum_has_finished(Work work) {
        const bool is_current = lock_metapage().header().finished_vacuums == finished_vacuums_;
        if (is_current) work();
        unlock_metapage();
        return is_current;
    }

private:
    Metapage lock_metapage();
    void unlock_metapage();
    void unpin_runs();

    PageHold hold_;
    Buffer metapage_ = InvalidBuffer;  // stays pinned to save lookups, if it is a shared buffer
    LocalClaim* claim_ = nullptr;
    uint32 finished_vacuums_ = 0;
    Vec<RunSlot> slots_;
    RunPages* runs_ = nullptr;  // with room for slots_.capacity()
    size_t count_ = 0;
};

// The retryable error for a reader that cannot start again after losing a run.
[[noreturn]] void report_lost_run(Relation index, const char* hint);

}  // namespace range3d
