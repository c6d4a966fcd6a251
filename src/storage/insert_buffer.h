// The buffer that takes new entries: one extent of pages that are plain arrays of Entry. When it
// is full a new one is opened, and the full one stays listed until a merge has made a run of it.
//
// Appends hold the metapage's share lock, so a buffer gains nothing once it is marked full.
#pragma once

#include "storage/extent_map.h"
#include "storage/run_pages.h"

namespace range3d {

constexpr size_t kEntriesPerBufferPage = kPageWords / words_of<Entry>();
constexpr size_t kBufferEntries = kEntriesPerBufferPage * kExtentPages;

enum class AppendOutcome : uint8 {
    kAppended,
    kAppendedAfterFull,  // the caller should see to the buffer that was full
    kNoRoomForRun,       // not appended: the metapage has no slot for a new buffer
};

AppendOutcome append_entry(Relation index, const Entry& entry);

// Marks the open buffer full, if there is one.
void close_open_buffer(Relation index);

// Valid until the next read.
std::span<const Entry> buffer_page_entries(RunPages& buffer, uint32 page);

// Appends the page's matches to `out`.
void read_buffer_page(RunPages& buffer, uint32 page, const Query& query, Vec<Entry>& out);

// Appends each query's matches to the list at its position. A query may be empty.
void read_buffer(RunPages& buffer, std::span<const Query> queries, Vec<Entry>* matches);

// Of a run or a buffer, dead ones included. A buffer's slot does not have the exact number.
uint64 count_entries(RunPages& run);

}  // namespace range3d
