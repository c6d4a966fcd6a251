// All pages of an index have this frame.
//
//   | PageHeaderData | contents, up to pd_lower | unused | hints | PageStamp |
#pragma once

#include "core/base/pages.h"
#include "server/pg.h"

extern "C" {
#include "storage/bufmgr.h"
#include "storage/bufpage.h"
#include "utils/rel.h"
}

namespace range3d {

// Stands for the layout of the pages, and for the rules by which backends share them. An index of
// an older format is read as it is, and takes this version when it is first changed.
constexpr uint32 kFormatVersion = 3;
constexpr uint32 kOldestFormatVersion = 1;

// Names a run or a buffer. Never reused within an index, and never zero.
using RunId = uint32;
constexpr RunId kNoRun = 0;

// Beside the core's own kinds.
constexpr auto kMetaPageKind = static_cast<PageKind>(16);
constexpr auto kMapPageKind = static_cast<PageKind>(17);
constexpr auto kBufferPageKind = static_cast<PageKind>(18);

// Tells a reader whether a page still is what its link took it for.
struct PageStamp {
    RunId run;
    PageKind kind;
    uint8 format;    // in which the page was begun; zero before format 3
    uint16 page_id;  // last on the page, where tools look for the type of an index
};

constexpr size_t kContentsOffset = MAXALIGN(SizeOfPageHeaderData);
constexpr size_t kStampOffset = BLCKSZ - sizeof(PageStamp);
constexpr size_t kPageWords = (kStampOffset - kContentsOffset) / sizeof(Word);
static_assert(kPageWords >= kMinPageWords && kPageWords <= kMaxPageWords);

void init_page(Page page, RunId run, PageKind kind, size_t content_bytes);

// The run that last wrote the page, or kNoRun.
RunId stamped_run(Page page);

// True only if the page's header is sound as well.
bool has_stamp(Page page, RunId run, PageKind kind);

template <typename T>
T* contents_of(Page page) {
    return reinterpret_cast<T*>(page + kContentsOffset);
}

inline size_t content_bytes(Page page) {
    return reinterpret_cast<PageHeader>(page)->pd_lower - kContentsOffset;
}

// WAL leaves out what lies past pd_lower, so every change of size must come here.
inline void set_content_bytes(Page page, size_t bytes) {
    reinterpret_cast<PageHeader>(page)->pd_lower = static_cast<uint16>(kContentsOffset + bytes);
}

// A bit for each of the page's entries, or null if it can have none. See hints.h.
Word* hints_of(Relation index, Page page, size_t entries);

// Pins a block that the index refers to. One past the end of the file is damage.
Buffer pin_block(Relation index, BlockNumber block, BufferAccessStrategy strategy = nullptr);

// Pins and locks a block without reading what it held.
Buffer lock_block_for_overwrite(Relation index, BlockNumber block,
                                BufferAccessStrategy strategy = nullptr);

// Writes `bytes` at an offset in the contents of an exclusively locked page, gives those a new
// size, and logs just that. Only bytes that are written may be added.
void overwrite_contents(Relation index, Buffer buffer, size_t offset,
                        std::span<const std::byte> bytes, size_t new_size);

bool block_exists(Relation index, BlockNumber block);
void extend_file(Relation index, ForkNumber fork, BlockNumber blocks);

[[noreturn]] void report_damage(Relation index, BlockNumber block, const char* problem);

}  // namespace range3d
