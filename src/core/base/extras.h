// Entries keep their filter and included keys, the extras, outside an Entry, so that an index
// without any pays nothing.
#pragma once

#include "core/base/pages.h"
#include "core/base/vec.h"

namespace range3d {

// On its own, as files and insert buffers store it: followed by its record.
struct FullEntry {
    Entry entry;
    Word record[kMaxRecordWords];
    size_t record_words;

    std::span<const Word> extras() const { return {record, record_words}; }
    std::span<const Word> words() const {
        return {reinterpret_cast<const Word*>(this), words_of<Entry>() + record_words};
    }
};

// In a build: an array of records, in step with an array of entries.
struct ExtraTable {
    const Entry* first = nullptr;
    Word* records = nullptr;
    size_t record_words = 0;

    std::span<Word> of(const Entry& entry) const {
        if (record_words == 0) return {};
        return {records + (&entry - first) * record_words, record_words};
    }
};

// In a search: the records of the entries last read. Each entry has its record's number in its tag,
// and so may be moved or copied.
class ExtraList {
public:
    static constexpr size_t kMaxRecords = Entry::kUnsure >> Entry::kStoredBits;

    // With records of no words, the list is not wanted and stays empty.
    explicit ExtraList(size_t record_words = 0) : record_words_(record_words) {}

    size_t record_words() const { return record_words_; }
    bool is_wanted() const { return record_words_ > 0; }
    void clear() { words_.clear(); }

    // Gives each a new record of zeros.
    void attach(std::span<Entry> entries) {
        if (!is_wanted()) return;
        size_t number = words_.size() / record_words_;
        words_.resize(words_.size() + entries.size() * record_words_);
        std::fill(words_.begin() + number * record_words_, words_.end(), 0);
        for (Entry& entry : entries) set_number(entry, number++);
    }

    void attach(Entry& entry, const Word* record) {
        if (!is_wanted()) return;
        set_number(entry, words_.size() / record_words_);
        words_.append({record, record_words_});
    }

    std::span<Word> of(const Entry& entry) const {
        return words_.span().subspan(number_of(entry) * record_words_, record_words_);
    }

    static size_t number_of(const Entry& entry) {
        return (entry.tag >> Entry::kStoredBits) % kMaxRecords;
    }

    static void set_number(Entry& entry, size_t number) {
        entry.tag = (entry.tag & (Entry::kUnsure | Entry::kStoredTag)) | number
                                                                             << Entry::kStoredBits;
    }

private:
    size_t record_words_;
    Vec<Word> words_;
};

}  // namespace range3d
