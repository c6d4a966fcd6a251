// The buffer takes new entries. It is one extent of pages that are plain arrays of entries, each
// followed by its extras. When it is full a new one is opened, and the full one stays listed until
// a merge has made a run of it.
//
// Appends hold the metapage's share lock, so a buffer gains nothing once it is marked full.
#pragma once

#include "core/base/extras.h"
#include "storage/extent_map.h"
#include "storage/run_pages.h"

namespace range3d {

// At most, and without extras. Only format 1 fills a page so, as that leaves no room for hints.
constexpr size_t kEntriesPerBufferPage = kPageWords / words_of<Entry>();
constexpr size_t kBufferEntries = kEntriesPerBufferPage * kExtentPages;

enum class AppendOutcome : uint8 {
    kAppended,
    kAppendedAfterFull,  // the caller should see to the buffer that was full
    kNoRoomForRun,       // not appended: the metapage has no slot for a new buffer
};

AppendOutcome append_entry(Relation index, const FullEntry& entry);

// To any index.
uint64 count_own_appends();

// Marks the open buffer full, if there is one.
void close_open_buffer(Relation index);

// Valid until the buffer's next read.
class BufferPage {
public:
    BufferPage(RunPages& buffer, uint32 page);

    size_t count() const { return count_; }
    const Entry& operator[](size_t i) const { return *reinterpret_cast<const Entry*>(at(i)); }
    std::span<const Word> extras_of(size_t i) const {
        return {at(i) + words_of<Entry>(), at(i + 1)};
    }

    // The words of each entry.
    size_t stride() const { return stride_; }

    // Appends those in the query's box that may pass its filters to `out`, and their extras to the
    // list.
    void read_matches(const Query& query, Vec<Entry>& out, ExtraList& extras) const;

    // Raises if it points to an impossible row.
    const Entry& checked(size_t i) const;

private:
    const Word* at(size_t i) const { return words_ + i * stride_; }

    RunPages& buffer_;
    BlockNumber block_;
    const Word* words_;
    size_t stride_;
    size_t count_;
};

// Fills the empty list at each query's position with its matches, replaces the extras by theirs,
// and leaves no page locked. A query may be empty, and no entry may match two. `pages` has a bit
// for each that is to be read.
void read_buffer(RunPages& buffer, std::span<const Query> queries, Vec<Entry>* matches,
                 ExtraList& extras, Word pages = ~Word{0});

// As if a buffer's pages were full. Reads none.
uint64 estimate_entries(const RunPages& run);

// Of a run or a buffer, dead ones included. A buffer's slot does not have the exact number.
uint64 count_entries(RunPages& run);

// In all runs and buffers.
uint64 count_live_entries(Relation index);

}  // namespace range3d
