#include "storage/page.h"

#include "server/compat.h"

extern "C" {
#include "access/xloginsert.h"
#include "storage/lmgr.h"
}

namespace range3d {
namespace {

constexpr uint16 kPageId = 0xFF93;

PageStamp* stamp_of(Page page) {
    return reinterpret_cast<PageStamp*>(page + kStampOffset);
}

}  // namespace

void init_page(Page page, RunId run, PageKind kind, size_t content_bytes) {
    PageInit(page, BLCKSZ, sizeof(PageStamp));
    *stamp_of(page) = {run, kind, kFormatVersion, kPageId};
    set_content_bytes(page, content_bytes);
}

RunId stamped_run(Page page) {
    return stamp_of(page)->page_id == kPageId ? stamp_of(page)->run : kNoRun;
}

bool has_stamp(Page page, RunId run, PageKind kind) {
    const auto* header = reinterpret_cast<PageHeader>(page);
    const PageStamp& stamp = *stamp_of(page);
    return stamp.run == run && stamp.kind == kind && stamp.page_id == kPageId &&
           header->pd_special == kStampOffset && header->pd_upper == kStampOffset &&
           header->pd_lower >= kContentsOffset && header->pd_lower <= kStampOffset;
}

Word* hints_of(Relation index, Page page, size_t entries) {
    const size_t bytes = words_for_bits(entries) * sizeof(Word);
    if (kContentsOffset + content_bytes(page) + bytes > kStampOffset) return nullptr;
    // Release 1.0 shortened a buffer's page with GenericXLogFinish(), which clears the hole only if
    // it logs the change. Otherwise an entry's bytes stayed where the hints lie.
    const PageStamp& stamp = *stamp_of(page);
    if (stamp.format == 0 && stamp.kind == kBufferPageKind && !RelationIsPermanent(index))
        return nullptr;
    return reinterpret_cast<Word*>(page + kStampOffset - bytes);
}

// GenericXLogFinish() would write the same record, but finds what has changed by copying the page
// twice and comparing it byte by byte, which is most of the time of an insert. The record is a list
// of pieces, each after its offset and length.
void overwrite_contents(Relation index, Buffer buffer, size_t offset,
                        std::span<const std::byte> bytes, size_t new_size) {
    Page page = BufferGetPage(buffer);
    const size_t old_size = content_bytes(page);
    Assert(offset + bytes.size() <= new_size && kContentsOffset + new_size <= kStampOffset);
    OffsetNumber head[] = {offsetof(PageHeaderData, pd_lower), sizeof(LocationIndex),
                           static_cast<LocationIndex>(kContentsOffset + new_size),
                           static_cast<OffsetNumber>(kContentsOffset + offset),
                           static_cast<OffsetNumber>(bytes.size())};

    START_CRIT_SECTION();
    std::ranges::copy(bytes, contents_of<std::byte>(page) + offset);
    // As replay does. The hints go too, since entries have moved.
    if (new_size < old_size)
        memset(contents_of<char>(page) + new_size, 0, kStampOffset - kContentsOffset - new_size);
    set_content_bytes(page, new_size);
    MarkBufferDirty(buffer);
    if (RelationNeedsWAL(index)) {
        XLogBeginInsert();
        XLogRegisterBuffer(0, buffer, REGBUF_STANDARD);
        XLogRegisterBufData(0, reinterpret_cast<char*>(head), sizeof(head));
        XLogRegisterBufData(0, contents_of<char>(page) + offset, static_cast<int>(bytes.size()));
        const XLogRecPtr end = XLogInsert(RM_GENERIC_ID, 0);
        PageSetLSN(page, end);
    }
    END_CRIT_SECTION();
}

bool block_exists(Relation index, BlockNumber block) {
    // The size last seen saves a system call for nearly every page. The file shrinks only while
    // nobody else has the index locked, and taking the lock resets this.
    const BlockNumber known = RelationGetSmgr(index)->smgr_cached_nblocks[MAIN_FORKNUM];
    return (known != InvalidBlockNumber && block < known) ||
           block < RelationGetNumberOfBlocks(index);
}

Buffer pin_block(Relation index, BlockNumber block, BufferAccessStrategy strategy) {
    if (!block_exists(index, block)) report_damage(index, block, "block is past the end of file");
    return ReadBufferExtended(index, MAIN_FORKNUM, block, RBM_NORMAL, strategy);
}

Buffer lock_block_for_overwrite(Relation index, BlockNumber block, BufferAccessStrategy strategy) {
    return ReadBufferExtended(index, MAIN_FORKNUM, block, RBM_ZERO_AND_LOCK, strategy);
}

void extend_file(Relation index, ForkNumber fork, BlockNumber blocks) {
    LockRelationForExtension(index, ExclusiveLock);
    const BlockNumber present = RelationGetNumberOfBlocksInFork(index, fork);
    if (present < blocks) append_zero_blocks(index, fork, present, blocks - present);
    UnlockRelationForExtension(index, ExclusiveLock);
}

void report_damage(Relation index, BlockNumber block, const char* problem) {
    ereport(ERROR, errcode(ERRCODE_INDEX_CORRUPTED),
            errmsg("index \"%s\" is corrupted at block %u: %s", RelationGetRelationName(index),
                   block, problem),
            errhint("Please REINDEX it."));
}

}  // namespace range3d
