#include "storage/insert_buffer.h"

#include "server/compat.h"
#include "server/test_point.h"
#include "storage/run_lock.h"

namespace range3d {
namespace {

// Held, in place of a run's lock, by the one backend that opens the next buffer.
constexpr RunId kOpeningLock = kNoRun;

int my_lane() {
    return my_backend_number() % kInsertLanes;
}

// False if the lane has no page, or a full one.
bool append_to_lane(Relation index, Metapage meta, const Entry& entry) {
    const RunSlot* slot = meta.open_buffer();
    if (slot == nullptr) return false;
    const uint32 lane_page = meta.header().lane_pages[my_lane()];
    if (!is_extent_start(slot->first_block) || slot->pages > kExtentPages ||
        lane_page > slot->pages) {
        report_damage(index, kMetaBlock, "metapage lists an invalid insert buffer");
    }
    if (lane_page == 0) return false;

    const BlockNumber block = slot->first_block + lane_page - 1;
    const Buffer buffer = pin_block(index, block);
    LockBuffer(buffer, BUFFER_LOCK_EXCLUSIVE);
    Page page = BufferGetPage(buffer);
    if (!has_stamp(page, slot->id, kBufferPageKind)) {
        report_damage(index, block, "page does not belong to the insert buffer");
    }
    const size_t count = content_bytes(page) / sizeof(Entry);
    const bool has_room = count < kEntriesPerBufferPage;
    if (has_room) {
        overwrite_contents(index, buffer, count * sizeof(Entry),
                           std::as_bytes(std::span(&entry, 1)), (count + 1) * sizeof(Entry));
    }
    UnlockReleaseBuffer(buffer);
    return has_room;
}

bool has_unused_page(Metapage meta) {
    return meta.open_buffer() != nullptr && meta.open_buffer()->pages < kExtentPages;
}

// False if the open buffer has no page left.
bool append_to_new_page(Relation index, const Entry& entry) {
    Buffer buffer = InvalidBuffer;
    bool appended = false;
    change_metapage(index, [&](Metapage meta, GenericXLogState* record) {
        // Another backend in the lane may have just started one.
        appended = append_to_lane(index, meta, entry);
        if (appended || !has_unused_page(meta)) return;
        RunSlot& slot = *meta.open_buffer();
        const BlockNumber block = slot.first_block + slot.pages++;
        provide_block(index, block);
        meta.header().lane_pages[my_lane()] = static_cast<uint8>(slot.pages);
        buffer = lock_block_for_overwrite(index, block);
        Page page = GenericXLogRegisterBuffer(record, buffer, GENERIC_XLOG_FULL_IMAGE);
        init_page(page, slot.id, kBufferPageKind, sizeof(Entry));
        *contents_of<Entry>(page) = entry;
        appended = true;
    });
    if (BufferIsValid(buffer)) UnlockReleaseBuffer(buffer);
    return appended;
}

void mark_full(Metapage meta) {
    if (meta.open_buffer() == nullptr) return;
    RunSlot slot = *meta.open_buffer();
    meta.remove(slot.id);
    std::fill_n(meta.header().lane_pages, kInsertLanes, 0);
    if (slot.pages == 0) return;
    slot.state = RunState::kFullBuffer;
    slot.entries = slot.pages * kEntriesPerBufferPage;
    meta.add(slot);
}

void open_next_buffer(Relation index) {
    reclaim_extents(index);
    RunSlot slot{};
    slot.id = begin_run(index);
    slot.state = RunState::kOpenBuffer;
    slot.first_block = ExtentClaimer(index, slot.id).claim();
    change_metapage(index, [&](Metapage meta, GenericXLogState*) {
        mark_full(meta);
        // A bulk delete under way is not looking for rows inserted after it began.
        slot.swept_in_cycle = meta.header().vacuum_cycle;
        meta.add(slot);
    });
    unlock_run(index, slot.id);
}

}  // namespace

AppendOutcome append_entry(Relation index, const Entry& entry) {
    AppendOutcome outcome = AppendOutcome::kAppended;
    const auto append = [&](Metapage meta) { return append_to_lane(index, meta, entry); };
    while (!read_metapage(index, append) && !append_to_new_page(index, entry)) {
        // Only the holder of this lock adds to the number of runs.
        lock_run(index, kOpeningLock);
        const bool is_needed = !read_metapage(index, has_unused_page);
        const bool has_room =
            read_metapage(index, [](Metapage meta) { return meta.runs().size() < kMaxRuns; });
        if (is_needed && has_room) {
            open_next_buffer(index);
            outcome = AppendOutcome::kAppendedAfterFull;
        }
        unlock_run(index, kOpeningLock);
        if (is_needed && !has_room) return AppendOutcome::kNoRoomForRun;
        RANGE3D_TEST_POINT("buffer-opened");
    }
    return outcome;
}

void close_open_buffer(Relation index) {
    change_metapage(index, [](Metapage meta, GenericXLogState*) { mark_full(meta); });
}

std::span<const Entry> buffer_page_entries(RunPages& buffer, uint32 page) {
    const std::span<const Word> words =
        buffer.read(buffer.slot().first_block + page, kBufferPageKind);
    return {reinterpret_cast<const Entry*>(words.data()), words.size() / words_of<Entry>()};
}

void read_buffer_page(RunPages& buffer, uint32 page, const Query& shared_query, Vec<Entry>& out) {
    const Query query = shared_query;  // a copy can stay in registers
    const size_t first = out.size();
    for (const Entry& entry : buffer_page_entries(buffer, page)) {
        if (query.matches(entry)) out.push_back(entry);
    }
    if (!buffer.are_possible_rows(out.span().subspan(first))) {
        buffer.report_damage(buffer.slot().first_block + page, "entry points to an impossible row");
    }
}

void read_buffer(RunPages& buffer, std::span<const Query> queries, Vec<Entry>* matches) {
    const RunSlot& slot = buffer.slot();
    if (std::all_of(queries.begin(), queries.end(),
                    [](const Query& query) { return query.empty(); }))
        return;
    for (uint32 page = 1; page < slot.pages; page++) buffer.prefetch(slot.first_block + page);
    for (uint32 page = 0; page < slot.pages; page++) {
        // Most of several queries are for rare patterns, which is quicker to learn than to search.
        const NullPatterns patterns = queries.size() > 1
                                          ? null_patterns_of(buffer_page_entries(buffer, page))
                                          : kAllNullPatterns;
        for (size_t i = 0; i < queries.size(); i++) {
            if (!queries[i].empty() && queries[i].admits(patterns))
                read_buffer_page(buffer, page, queries[i], matches[i]);
        }
    }
}

uint64 count_entries(RunPages& run) {
    if (!run.slot().is_buffer()) return run.slot().entries;
    uint64 entries = 0;
    for (uint32 page = 0; page < run.slot().pages; page++) {
        entries += buffer_page_entries(run, page).size();
    }
    return entries;
}

}  // namespace range3d
