// The core sees storage only as the pages of one run, and a scratch file.
#pragma once

#include <span>

#include "core/base/region.h"

namespace range3d {

using PageId = uint32_t;

// Pages are arrays of words in the machine's byte order, like PostgreSQL's own.
using Word = uint64_t;
constexpr size_t kWordBits = 64;

// Tests shrink pages to this to get deep trees from few entries.
constexpr size_t kMinPageWords = 64;
constexpr size_t kMaxPageWords = 4096;

constexpr size_t words_for_bits(size_t bits) {
    return (bits + kWordBits - 1) / kWordBits;
}

template <typename T>
constexpr size_t words_of(size_t count = 1) {
    return (count * sizeof(T) + sizeof(Word) - 1) / sizeof(Word);
}

inline std::span<Word> as_words(std::span<Entry> entries) {
    return {reinterpret_cast<Word*>(entries.data()), words_of<Entry>(entries.size())};
}

inline void prefetch_words(const Word* words, size_t count) {
    constexpr size_t kWordsPerCacheLine = 8;
    for (size_t i = 0; i < count; i += kWordsPerCacheLine) __builtin_prefetch(words + i, 0, 2);
}

// Stored with each page.
enum class PageKind : uint8_t { kRunHeader = 1, kDirectory = 2, kData = 3 };

class PageSink {
public:
    virtual size_t page_words() const = 0;

    // Every allocated page is written once, in any order.
    virtual PageId allocate() = 0;
    virtual void write(PageId page, PageKind kind, std::span<const Word> contents) = 0;
};

class PageSource {
public:
    // The contents as written, valid until the next read. Empty if the run has been taken away,
    // as can happen on a standby: the core then acts as if the page held nothing, and the owner of
    // the source must discard the outcome.
    virtual std::span<const Word> read(PageId page, PageKind kind) = 0;

    // Of the page last read, which has so many entries: a bit for each whose row is known to be
    // dead. Null if there are none to heed.
    virtual const Word* hints(size_t /*entries*/) { return nullptr; }

    // Whether the run has at least this many pages, by a count that none of them supplies.
    virtual bool has_pages(uint64_t count) = 0;

    // Whether these rows could exist. Only damage produces others.
    virtual bool are_possible_rows(std::span<const Entry> /*entries*/) { return true; }

    // Lets go of the page last read, before work that may take long.
    virtual void release_page() {}

    // A hint that the page will be read soon.
    virtual void prefetch(PageId page) = 0;

    [[noreturn]] virtual void report_damage(PageId page, const char* problem) = 0;
};

// Where a search has found some entries.
struct Place {
    PageSource* source = nullptr;  // null if that is not known
    PageId page = 0;
};

// Positions count words. A write never starts past the end of the file.
class SpillFile {
public:
    virtual void write(uint64_t position, std::span<const Word> words) = 0;
    virtual void read(uint64_t position, std::span<Word> words) = 0;
};

}  // namespace range3d
