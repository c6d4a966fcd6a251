// A workspace is a build's memory and spill file. In the file, extras follow their entry.
#pragma once

#include "core/base/extras.h"

namespace range3d {

// No split has more parts.
constexpr size_t kMaxParts = 160;

class Workspace {
public:
    // The least memory that gives each part of a split a block of a few entries without extras.
    static constexpr size_t kMinBytes = size_t{32} << 10;

    Workspace(SpillFile& file, size_t bytes, size_t record_words = 0);

    size_t capacity() const { return capacity_; }
    size_t block_entries() const { return block_entries_; }

private:
    friend class EntrySet;
    friend class EntryCollector;

    // Of the entries in its memory.
    ExtraTable extras() const { return {memory_.data(), records_.data(), record_words_}; }

    // Keeps what the memory holds.
    void reserve(size_t count);
    void release();
    std::span<Entry> borrow(size_t count);

    // The entries are in its memory.
    uint32_t write_block(Entry* entries);

    // A block at most. Extras are dropped unless they have a table to go to.
    void read(SpillFile& file, uint64_t first, std::span<Entry> out, const ExtraTable& extras);

    size_t stored_words() const { return words_of<Entry>() + record_words_; }

    SpillFile& file_;
    size_t record_words_;
    size_t capacity_;
    size_t block_entries_;
    Vec<Entry> memory_;
    Vec<Word> records_;
    Vec<Word> stored_block_;
    Vec<uint32_t> free_blocks_;
    uint32_t blocks_ = 0;
};

}  // namespace range3d
