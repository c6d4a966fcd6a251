#include "core/build/workspace.h"

#include <cstring>

namespace range3d {
namespace {

constexpr size_t kBlocksInMemory = 256;
constexpr size_t kMaxBlockEntries = 1024;
static_assert(kBlocksInMemory > kMaxParts, "a split needs a block for each part and its input");

}  // namespace

Workspace::Workspace(SpillFile& file, size_t bytes, size_t record_words)
    : file_(file), record_words_(record_words) {
    const size_t entries =
        std::max(bytes / sizeof(Word) / stored_words(), kMinBytes / sizeof(Entry));
    block_entries_ = std::min(std::bit_floor(entries / kBlocksInMemory), kMaxBlockEntries);
    capacity_ = entries / block_entries_ * block_entries_;
}

void Workspace::reserve(size_t count) {
    memory_.reserve(count);
    records_.reserve(count * record_words_);
}

void Workspace::release() {
    memory_.release();
    records_.release();
}

std::span<Entry> Workspace::borrow(size_t count) {
    if (count > memory_.capacity()) release();
    reserve(count);
    return {memory_.data(), count};
}

uint32_t Workspace::write_block(Entry* entries) {
    std::span<const Word> words = as_words({entries, block_entries_});
    if (record_words_ > 0) {
        stored_block_.clear();
        for (Entry& entry : std::span(entries, block_entries_)) {
            stored_block_.append(as_words({&entry, 1}));
            stored_block_.append(extras().of(entry));
        }
        words = stored_block_.span();
    }
    const uint32_t block = free_blocks_.empty() ? blocks_++ : free_blocks_.pop_back();
    file_.write(uint64_t{block} * words.size(), words);
    return block;
}

void Workspace::read(SpillFile& file, uint64_t first, std::span<Entry> out,
                     const ExtraTable& extras) {
    if (record_words_ == 0) {
        file.read(first * stored_words(), as_words(out));
        return;
    }
    stored_block_.resize(out.size() * stored_words());
    file.read(first * stored_words(), stored_block_.span());
    const Word* stored = stored_block_.data();
    for (Entry& entry : out) {
        std::memcpy(&entry, stored, sizeof(Entry));
        std::copy_n(stored + words_of<Entry>(), extras.record_words, extras.of(entry).begin());
        stored += stored_words();
    }
}

}  // namespace range3d
