// A RunWriter writes the pages of a new run through shared buffers, each as one WAL record. Nothing
// refers to them until the run is listed in the metapage.
#pragma once

#include "storage/extent_map.h"
#include "storage/metapage.h"

namespace range3d {

class RunWriter final : public PageSink {
public:
    // The run must be locked. A parallel worker passes the leader's first block.
    RunWriter(Relation index, RunId run, uint64 entries,
              BlockNumber first_block = InvalidBlockNumber);

    size_t page_words() const override { return kPageWords; }

    // The first page allocated is the run's header.
    PageId allocate() override;
    void write(PageId page, PageKind kind, std::span<const Word> contents) override;

    // Describes the pages written so far.
    const RunSlot& slot() const { return slot_; }

private:
    Relation index_;
    ExtentClaimer extents_;
    BufferAccessStrategy strategy_ = nullptr;
    RunSlot slot_{};
    BlockNumber extent_ = InvalidBlockNumber;
};

}  // namespace range3d
