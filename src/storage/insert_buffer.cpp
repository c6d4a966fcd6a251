#include "storage/insert_buffer.h"

#include "classes/columns.h"
#include "core/format/bit_packing.h"
#include "server/compat.h"
#include "server/test_point.h"
#include "storage/run_lock.h"

namespace range3d {
namespace {

// Held, in place of a run's lock, by the one backend that opens the next buffer.
constexpr RunId kOpeningLock = kNoRun;

uint64 own_appends = 0;

size_t stride_of(const ExtraLayout& extras) {
    return words_of<Entry>() + extras.record_words();
}

uint64 capacity_of(const RunSlot& buffer, const ExtraLayout& extras) {
    return buffer.pages * (kPageWords / stride_of(extras));
}

// A backend that has had to wait for its lane's page takes the next lane from then on.
int my_lane = 0;

// False if the lane has no page or a full one, or if the index must first take the current format.
bool append_to_lane(Relation index, Metapage meta, const FullEntry& entry) {
    const RunSlot* slot = meta.open_buffer();
    if (slot == nullptr || meta.header().version != kFormatVersion) return false;
    const uint32 lane_page = meta.header().lane_pages[my_lane];
    if (!is_extent_start(slot->first_block) || slot->pages > kExtentPages ||
        lane_page > slot->pages) {
        report_damage(index, kMetaBlock, "metapage lists an invalid insert buffer");
    }
    if (lane_page == 0) return false;

    const BlockNumber block = slot->first_block + lane_page - 1;
    const Buffer buffer = pin_block(index, block);
    const bool is_contended = !ConditionalLockBuffer(buffer);
    if (is_contended) lock_buffer(buffer, BUFFER_LOCK_EXCLUSIVE);
    Page page = BufferGetPage(buffer);
    if (!has_stamp(page, slot->id, kBufferPageKind)) {
        report_damage(index, block, "page does not belong to the insert buffer");
    }
    const size_t used = content_bytes(page);
    const auto bytes = std::as_bytes(entry.words());
    const bool has_room =
        used + bytes.size() <= (kPageWords - words_for_bits(kEntriesPerBufferPage)) * sizeof(Word);
    if (has_room) overwrite_contents(index, buffer, used, bytes, used + bytes.size());
    UnlockReleaseBuffer(buffer);
    if (is_contended && has_room) my_lane = (my_lane + 1) % kInsertLanes;
    return has_room;
}

bool has_unused_page(Metapage meta) {
    return meta.open_buffer() != nullptr && meta.open_buffer()->pages < kExtentPages;
}

// False if the open buffer has no page left.
bool append_to_new_page(Relation index, const FullEntry& entry) {
    Buffer buffer = InvalidBuffer;
    bool appended = false;
    change_metapage(index, [&](Metapage meta, GenericXLogState* record) {
        // Another backend in the lane may have just started one.
        appended = append_to_lane(index, meta, entry);
        if (appended || !has_unused_page(meta)) return;
        RunSlot& slot = *meta.open_buffer();
        const BlockNumber block = slot.first_block + slot.pages++;
        provide_block(index, block);
        meta.header().lane_pages[my_lane] = static_cast<uint8>(slot.pages);
        buffer = lock_block_for_overwrite(index, block);
        Page page = GenericXLogRegisterBuffer(record, buffer, GENERIC_XLOG_FULL_IMAGE);
        init_page(page, slot.id, kBufferPageKind, entry.words().size_bytes());
        std::ranges::copy(entry.words(), contents_of<Word>(page));
        appended = true;
    });
    if (BufferIsValid(buffer)) UnlockReleaseBuffer(buffer);
    return appended;
}

void mark_full(Metapage meta, const ExtraLayout& extras) {
    if (meta.open_buffer() == nullptr) return;
    RunSlot slot = *meta.open_buffer();
    meta.remove(slot.id);
    std::fill_n(meta.header().lane_pages, kInsertLanes, 0);
    if (slot.pages == 0) return;
    slot.state = RunState::kFullBuffer;
    slot.entries = capacity_of(slot, extras);
    meta.add(slot);
}

void open_next_buffer(Relation index) {
    const ExtraLayout extras = Columns::extras_of(index);
    reclaim_extents(index);
    RunSlot slot{};
    slot.id = begin_run(index);
    slot.state = RunState::kOpenBuffer;
    slot.first_block = ExtentClaimer(index, slot.id).claim();
    change_metapage(index, [&](Metapage meta, GenericXLogState*) {
        mark_full(meta, extras);
        // A bulk delete under way is not looking for rows inserted after it began.
        slot.swept_in_cycle = meta.header().vacuum_cycle;
        meta.add(slot);
    });
    unlock_run(index, slot.id);
}

}  // namespace

AppendOutcome append_entry(Relation index, const FullEntry& entry) {
    own_appends++;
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

uint64 count_own_appends() {
    return own_appends;
}

void close_open_buffer(Relation index) {
    const ExtraLayout extras = Columns::extras_of(index);
    change_metapage(index, [&](Metapage meta, GenericXLogState*) { mark_full(meta, extras); });
}

BufferPage::BufferPage(RunPages& buffer, uint32 page)
    : buffer_(buffer),
      block_(buffer.slot().first_block + page),
      stride_(stride_of(buffer.extras())) {
    const std::span<const Word> words = buffer.read(block_, kBufferPageKind);
    words_ = words.data();
    count_ = words.size() / stride_;
}

const Entry& BufferPage::checked(size_t i) const {
    if (!buffer_.are_possible_rows({&(*this)[i], 1}))
        buffer_.report_damage(block_, "entry points to an impossible row");
    return (*this)[i];
}

void BufferPage::read_matches(const Query& shared_query, Vec<Entry>& out, ExtraList& extras) const {
    const Query query = shared_query;  // a copy can stay in registers
    const BufferPage page = *this;
    const Word* hints = buffer_.hints(kEntriesPerBufferPage);
    for (size_t first = 0; first < page.count_; first += kWordBits) {
        const size_t length = std::min(kWordBits, page.count_ - first);
        const Word unhinted = low_bits(length) & ~(hints != nullptr ? hints[first / kWordBits] : 0);
        if (unhinted == 0) continue;
        for (size_t i = first; i < first + length; i++) {
            if (!query.matches(page[i]) || (unhinted >> i % kWordBits & 1) == 0) continue;
            const Overlap overlap = judge(shared_query.filters, extras_of(i).data());
            if (overlap == Overlap::kOutside) continue;
            out.push_back(checked(i));
            if (overlap == Overlap::kAcross) out.back().tag |= Entry::kUnsure;
            extras.attach(out.back(), extras_of(i).data());
        }
    }
}

void read_buffer(RunPages& buffer, std::span<const Query> queries, Vec<Entry>* matches,
                 ExtraList& extras, Word pages) {
    static_assert(kBufferEntries <= ExtraList::kMaxRecords);
    extras.clear();
    const RunSlot& slot = buffer.slot();
    if (std::all_of(queries.begin(), queries.end(),
                    [](const Query& query) { return query.empty(); }))
        return;
    for (uint32 number = 1; number < slot.pages; number++) {
        if (test_bit(&pages, number)) buffer.prefetch(slot.first_block + number);
    }
    for (uint32 number = 0; number < slot.pages; number++) {
        if (!test_bit(&pages, number)) continue;
        const BufferPage page(buffer, number);
        // Most of several queries are for rare patterns, which is quicker to learn than to search.
        unsigned patterns = queries.size() > 1 ? 0 : kAllNullPatterns;
        for (size_t i = 0; queries.size() > 1 && i < page.count(); i++)
            patterns |= 1U << page[i].nulls();
        for (size_t i = 0; i < queries.size(); i++) {
            if (!queries[i].empty() && queries[i].admits(static_cast<NullPatterns>(patterns)))
                page.read_matches(queries[i], matches[i], extras);
        }
    }
    buffer.release_page();
    for (size_t i = 0; i < queries.size(); i++) queries[i].sift(matches[i]);
}

uint64 estimate_entries(const RunPages& run) {
    return run.slot().is_buffer() ? capacity_of(run.slot(), run.extras()) : run.slot().entries;
}

uint64 count_entries(RunPages& run) {
    if (!run.slot().is_buffer()) return run.slot().entries;
    uint64 entries = 0;
    for (uint32 page = 0; page < run.slot().pages; page++) {
        entries += BufferPage(run, page).count();
    }
    return entries;
}

uint64 count_live_entries(Relation index) {
    PinnedRuns pinned(index);
    pinned.refresh();
    uint64 entries = 0;
    for (RunPages& run : pinned.runs()) entries += count_entries(run) - run.slot().dead_entries;
    pinned.release();
    return entries;
}

}  // namespace range3d
