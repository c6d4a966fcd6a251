#include "storage/extent_map.h"

#include "server/test_point.h"
#include "storage/local_claim.h"
#include "storage/metapage.h"
#include "storage/run_lock.h"

extern "C" {
#include "catalog/storage.h"
}

namespace range3d {
namespace {

constexpr size_t kMapBytes = kExtentsPerMapPage * sizeof(ExtentOwner);

BlockNumber map_block(uint32 map_page) {
    return kMetaBlock + 1 + map_page * kBlocksPerMapPage;
}

BlockNumber extent_block(uint32 map_page, uint32 position) {
    return map_block(map_page) + 1 + position * kExtentPages;
}

uint32 map_page_of(BlockNumber block) {
    return (block - map_block(0)) / kBlocksPerMapPage;
}

uint32 count_map_pages(Relation index) {
    return read_metapage(index, [](Metapage meta) { return meta.header().map_pages; });
}

Buffer lock_map_page(Relation index, uint32 map_page, BufferLock mode) {
    const Buffer buffer = pin_block(index, map_block(map_page));
    lock_buffer(buffer, mode);
    Page page = BufferGetPage(buffer);
    if (!has_stamp(page, kNoRun, kMapPageKind) || content_bytes(page) != kMapBytes) {
        report_damage(index, map_block(map_page), "page is not an extent map");
    }
    return buffer;
}

std::span<ExtentOwner> owners_in(Page page) {
    return {contents_of<ExtentOwner>(page), kExtentsPerMapPage};
}

// Calls `visit` with the owner and first block of each extent in use, under its map page's lock.
template <typename Visit>
void for_each_owned_extent(Relation index, Visit visit) {
    const uint32 map_pages = count_map_pages(index);
    for (uint32 map_page = 0; map_page < map_pages; map_page++) {
        host::check_interrupts();
        const Buffer buffer = lock_map_page(index, map_page, BUFFER_LOCK_SHARE);
        const std::span<ExtentOwner> owners = owners_in(BufferGetPage(buffer));
        for (uint32 i = 0; i < kExtentsPerMapPage; i++) {
            if (owners[i].run == kNoRun) continue;
            // Believed, a damaged owner would have a live run's extent freed and overwritten.
            if (!is_extent_start(owners[i].first_block)) {
                report_damage(index, map_block(map_page), "extent map names an invalid run");
            }
            visit(owners[i], extent_block(map_page, i));
        }
        UnlockReleaseBuffer(buffer);
    }
}

// Calls `change` with a map page's owners, and keeps and logs what it does if it returns true.
template <typename Change>
void change_owners(Relation index, uint32 map_page, Change change) {
    host::check_interrupts();
    under_known_format(index, [&] {
        const Buffer buffer = lock_map_page(index, map_page, BUFFER_LOCK_EXCLUSIVE);
        GenericXLogState* record = GenericXLogStart(index);
        if (change(owners_in(GenericXLogRegisterBuffer(record, buffer, 0)))) {
            GenericXLogFinish(record);
        } else {
            GenericXLogAbort(record);
        }
        UnlockReleaseBuffer(buffer);
    });
}

void add_map_page(Relation index, uint32 map_page) {
    if (map_page == kMaxMapPages) {
        ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                errmsg("cannot extend index \"%s\" beyond %u blocks",
                       RelationGetRelationName(index), map_block(map_page)));
    }
    extend_file(index, MAIN_FORKNUM, map_block(map_page) + 1);
    Buffer buffer = InvalidBuffer;
    change_metapage(index, [&](Metapage meta, GenericXLogState* record) {
        if (meta.header().map_pages != map_page) return;  // another backend has added it
        meta.header().map_pages++;
        buffer = lock_block_for_overwrite(index, map_block(map_page));
        init_page(GenericXLogRegisterBuffer(record, buffer, GENERIC_XLOG_FULL_IMAGE), kNoRun,
                  kMapPageKind, kMapBytes);
    });
    if (BufferIsValid(buffer)) UnlockReleaseBuffer(buffer);
}

// A map entry damaged to "free" would have a live run overwritten. Writers fill an extent from its
// start, so the first page tells whose it is; only a new buffer has yet to write that.
RunId listed_user_of(Relation index, BlockNumber extent) {
    RunId last_writer = kNoRun;
    if (block_exists(index, extent)) {
        const Buffer buffer = pin_block(index, extent);
        lock_buffer(buffer, BUFFER_LOCK_SHARE);
        last_writer = stamped_run(BufferGetPage(buffer));
        UnlockReleaseBuffer(buffer);
    }
    return read_metapage(index, [&](Metapage meta) {
        for (const RunSlot& slot : meta.runs()) {
            if (slot.id == last_writer || slot.first_block == extent) return slot.id;
        }
        return kNoRun;
    });
}

[[noreturn]] void report_use_of_free_extent(Relation index, BlockNumber extent) {
    report_damage(index, map_block(map_page_of(extent)),
                  "extent map offers an extent that is in use");
}

// A run that was not listed when its extents were seen, and where those are.
struct UnlistedRun {
    ExtentOwner owner;
    uint32 first_map_page;
    uint32 last_map_page;
};

// After a crash halfway through freeing a run, its first block may be another run's and be pinned
// for that one, so the pin counts only while the stamp agrees.
bool is_pinned_by_scan(Relation index, const ExtentOwner& owner) {
    if (RelationUsesLocalBuffers(index)) return LocalClaim::exists(index, owner.run);
    if (!block_exists(index, owner.first_block)) return false;
    const Buffer buffer = pin_block(index, owner.first_block);
    bool pinned = false;
    if (!ConditionalLockBufferForCleanup(buffer)) {
        lock_buffer(buffer, BUFFER_LOCK_SHARE);
        Page page = BufferGetPage(buffer);
        pinned = has_stamp(page, owner.run, PageKind::kRunHeader) ||
                 has_stamp(page, owner.run, kBufferPageKind);
    }
    UnlockReleaseBuffer(buffer);
    return pinned;
}

uint32 free_extents(Relation index, const UnlistedRun& run) {
    uint32 freed = 0;
    for (uint32 map_page = run.first_map_page; map_page <= run.last_map_page; map_page++) {
        change_owners(index, map_page, [&](std::span<ExtentOwner> owners) {
            const uint32 freed_before = freed;
            for (ExtentOwner& owner : owners) {
                if (owner.run != run.owner.run) continue;
                owner = {};
                freed++;
            }
            return freed > freed_before;
        });
        RANGE3D_TEST_POINT("extents-freed");
    }
    return freed;
}

}  // namespace

BlockNumber ExtentClaimer::claim() {
    for (;;) {
        const uint32 map_page = next_extent_ / kExtentsPerMapPage;
        if (next_extent_ % kExtentsPerMapPage == 0 && map_page >= count_map_pages(index_)) {
            add_map_page(index_, map_page);
        }
        const BlockNumber block = claim_in_map_page(map_page);
        if (block == InvalidBlockNumber) continue;
        RANGE3D_TEST_POINT("extent-claimed");
        if (listed_user_of(index_, block) != kNoRun) report_use_of_free_extent(index_, block);
        return block;
    }
}

BlockNumber ExtentClaimer::claim_in_map_page(uint32 map_page) {
    uint32 position = next_extent_ % kExtentsPerMapPage;
    BlockNumber block = InvalidBlockNumber;
    change_owners(index_, map_page, [&](std::span<ExtentOwner> owners) {
        while (position < kExtentsPerMapPage && owners[position].run != kNoRun) position++;
        if (position == kExtentsPerMapPage) return false;
        block = extent_block(map_page, position);
        if (owner_.first_block == InvalidBlockNumber) owner_.first_block = block;
        owners[position++] = owner_;
        return true;
    });
    next_extent_ = map_page * kExtentsPerMapPage + position;
    return block;
}

// A whole extent at a time, except in the first few, so that a small index has a small file.
void provide_block(Relation index, BlockNumber block) {
    constexpr uint32 kExtentsByPage = 4;
    if (block_exists(index, block)) return;
    const uint32 map_page = map_page_of(block);
    const uint32 position = (block - extent_block(map_page, 0)) / kExtentPages;
    extend_file(
        index, MAIN_FORKNUM,
        block < extent_block(0, kExtentsByPage) ? block + 1 : extent_block(map_page, position + 1));
}

void list_extents(Relation index, RunId run, Vec<BlockNumber>& out) {
    out.clear();
    for_each_owned_extent(index, [&](const ExtentOwner& owner, BlockNumber block) {
        if (owner.run == run) out.push_back(block);
    });
}

uint32 reclaim_extents(Relation index) {
    Vec<RunSlot> listed;
    read_runs(index, listed);
    Vec<UnlistedRun> unlisted;
    RunId last_listed = kNoRun;
    uint32 in_use = 0;
    for_each_owned_extent(index, [&](const ExtentOwner& owner, BlockNumber block) {
        in_use++;
        const auto is_owner = [&](const RunSlot& slot) { return slot.id == owner.run; };
        if (owner.run == last_listed || std::any_of(listed.begin(), listed.end(), is_owner)) {
            last_listed = owner.run;
            return;
        }
        const uint32 map_page = map_page_of(block);
        UnlistedRun* run = std::find_if(unlisted.begin(), unlisted.end(), [&](const auto& other) {
            return other.owner.run == owner.run;
        });
        if (run == unlisted.end()) {
            unlisted.push_back({owner, map_page, map_page});
        } else {
            run->last_map_page = map_page;
        }
    });

    // In this order: a run that nobody is writing and that is not listed never will be, and only a
    // listed run gains scans.
    for (const UnlistedRun& run : unlisted) {
        if (!try_lock_run(index, run.owner.run)) continue;
        if (!is_listed(index, run.owner.run) && !is_pinned_by_scan(index, run.owner)) {
            in_use -= std::min(in_use, free_extents(index, run));
        }
        unlock_run(index, run.owner.run);
    }
    listed.release();
    unlisted.release();
    return in_use;
}

BlockNumber end_of_used_extents(Relation index) {
    BlockNumber end = extent_block(0, 0);
    for_each_owned_extent(
        index, [&](const ExtentOwner&, BlockNumber block) { end = block + kExtentPages; });
    return end;
}

BlockNumber check_free_end(Relation index) {
    // A run that is listed later may have claimed its extents meanwhile.
    Vec<RunSlot> listed;
    read_runs(index, listed);
    const BlockNumber end = end_of_used_extents(index);
    const BlockNumber blocks = RelationGetNumberOfBlocks(index);
    for (BlockNumber block = end; block < blocks; block++) {
        if (!is_extent_start(block)) continue;
        host::check_interrupts();
        const RunId user = listed_user_of(index, block);
        if (std::ranges::any_of(listed.span(),
                                [&](const RunSlot& slot) { return slot.id == user; }))
            report_use_of_free_extent(index, block);
    }
    listed.release();
    return end;
}

void truncate_free_extents(Relation index, BlockNumber checked_from) {
    const BlockNumber end = std::max(checked_from, end_of_used_extents(index));
    if (end >= RelationGetNumberOfBlocks(index)) return;
    // First, as a crash may leave a file that is longer than its maps, but not one that is shorter.
    change_metapage(index, [&](Metapage meta, GenericXLogState*) {
        meta.header().map_pages = std::min(meta.header().map_pages, map_page_of(end - 1) + 1);
    });
    RANGE3D_TEST_POINT("maps-forgotten");
    RelationTruncate(index, end);
    RANGE3D_TEST_POINT("file-truncated");
}

}  // namespace range3d
