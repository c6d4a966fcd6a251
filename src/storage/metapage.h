// The metapage, block 0, lists the runs and buffers that make up the index, so that one WAL record
// can replace some of them by another.
//
//   | MetaHeader | a RunSlot for each: the open buffer first, then by size, smallest first |
//
// Its lock comes before that of any other page. It is held for every write to a map page or a
// listed run, so that a backend sees the format version first: one that has an older library loaded
// than the index's last writer raises an error instead of writing.
#pragma once

#include "core/base/vec.h"
#include "server/compat.h"
#include "server/test_point.h"
#include "storage/page.h"

extern "C" {
#include "access/generic_xlog.h"
}

namespace range3d {

constexpr BlockNumber kMetaBlock = 0;

// Concurrent inserters append to different pages of the open buffer.
constexpr int kInsertLanes = 4;

enum class RunState : uint8 { kOpenBuffer = 1, kFullBuffer = 2, kBuilt = 3 };

struct RunSlot {
    RunId id;
    BlockNumber first_block;  // a run's header; scans keep it pinned
    uint32 pages;
    uint32 swept_in_cycle;  // the last bulk delete that has finished with these entries
    uint64 entries;         // zero while a buffer is open, and its capacity once it is full
    uint64 dead_entries;
    RunState state;
    uint8 is_uneven;  // a sweep is or was unfinished, so layers may differ in what is dead
    uint8 unused[6];

    bool is_buffer() const { return state != RunState::kBuilt; }
    uint64 live_entries() const { return entries - dead_entries; }
};

struct MetaHeader {
    uint32 magic;
    uint32 version;
    RunId next_run;
    uint32 map_pages;
    uint32 vacuum_cycle;      // counts bulk deletes begun
    uint32 finished_vacuums;  // and finished
    uint32 run_count;
    uint8 lane_pages[kInsertLanes];  // each lane's page in the open buffer, from 1; 0 for none
};

constexpr size_t kMaxRuns = (kPageWords - words_of<MetaHeader>()) / words_of<RunSlot>();

// A view of the page, locked or copied by the caller.
class Metapage {
public:
    explicit Metapage(Page page) : page_(page) {}

    MetaHeader& header() const { return *contents_of<MetaHeader>(page_); }
    std::span<RunSlot> runs() const {
        return {reinterpret_cast<RunSlot*>(&header() + 1), header().run_count};
    }

    // Null if there is none.
    RunSlot* find(RunId id) const;
    RunSlot* open_buffer() const;

    // There must be room.
    void add(const RunSlot& slot) const;
    void remove(RunId id) const;

private:
    void set_run_count(size_t count) const;

    Page page_;
};

void create_metapage(Relation index, ForkNumber fork);

// Locks the pinned metapage, and raises unless this version can read it.
Metapage lock_metapage(Relation index, Buffer buffer, BufferLock mode);

// Calls `read` with the metapage under a share lock, and returns its result.
template <typename Read>
auto read_metapage(Relation index, Read read) {
    const Buffer buffer = pin_block(index, kMetaBlock);
    const auto result = read(lock_metapage(index, buffer, BUFFER_LOCK_SHARE));
    UnlockReleaseBuffer(buffer);
    return result;
}

// Calls `write`, which may lock one other page, while no later release can take the index over.
template <typename Write>
void under_known_format(Relation index, Write write) {
    read_metapage(index, [&](Metapage) {
        write();
        return true;
    });
}

// Calls `change` with the metapage and the WAL record, to which it may add other pages. Nothing
// changes unless it returns, and then the index has the current format.
template <typename Change>
void change_metapage(Relation index, Change change) {
    const Buffer buffer = pin_block(index, kMetaBlock);
    lock_metapage(index, buffer, BUFFER_LOCK_EXCLUSIVE);
    GenericXLogState* record = GenericXLogStart(index);
    const Metapage meta(GenericXLogRegisterBuffer(record, buffer, 0));
    meta.header().version = kFormatVersion + (RANGE3D_TEST_SWITCH("later-release") ? 1 : 0);
    change(meta, record);
    GenericXLogFinish(record);
    UnlockReleaseBuffer(buffer);
}

// Raises if a slot is damaged.
void copy_runs(Relation index, Metapage meta, Vec<RunSlot>& out);
MetaHeader read_runs(Relation index, Vec<RunSlot>& out);

bool is_listed(Relation index, RunId id);

}  // namespace range3d
