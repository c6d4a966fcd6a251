#include "storage/run_writer.h"

#include "server/compat.h"
#include "server/test_point.h"

extern "C" {
#include "access/xloginsert.h"
}

namespace range3d {

RunWriter::RunWriter(Relation index, RunId run, uint64 entries, BlockNumber first_block)
    : index_(index), extents_(index, run, first_block) {
    slot_.id = run;
    slot_.first_block = first_block;
    slot_.entries = entries;
    slot_.state = RunState::kBuilt;

    // Queries want a new run in the cache, unless it would push out much else.
    constexpr uint64 kTypicalBytesPerEntry = 56;
    if (entries * kTypicalBytesPerEntry / BLCKSZ > static_cast<uint64>(NBuffers) / 4) {
        strategy_ = strategy_for_bulk_writes();
    }
}

PageId RunWriter::allocate() {
    const uint32 position = slot_.pages++ % kExtentPages;
    if (position == 0) extent_ = extents_.claim();
    if (slot_.first_block == InvalidBlockNumber) slot_.first_block = extent_;
    provide_block(index_, extent_ + position);
    return extent_ + position;
}

void RunWriter::write(PageId page_id, PageKind kind, std::span<const Word> contents) {
    const Buffer buffer = lock_block_for_overwrite(index_, page_id, strategy_);
    Page page = BufferGetPage(buffer);

    START_CRIT_SECTION();
    init_page(page, slot_.id, kind, contents.size_bytes());
    std::copy(contents.begin(), contents.end(), contents_of<Word>(page));
    MarkBufferDirty(buffer);
    if (RelationNeedsWAL(index_)) log_newpage_buffer(buffer, true);
    END_CRIT_SECTION();

    UnlockReleaseBuffer(buffer);
    RANGE3D_TEST_POINT("page-written");
}

}  // namespace range3d
