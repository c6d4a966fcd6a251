// A merge reads the live entries of its inputs here, and later learns which of those VACUUM has
// removed since. That is what lets VACUUM sweep the inputs without waiting for the merge.
#pragma once

#include "core/build/entry_set.h"
#include "storage/run_pages.h"

namespace range3d {

// Remembers a bit for each entry of a run, in the memory context that is current when it is made.
class MergeInputs {
public:
    // The runs must stay locked.
    MergeInputs(Relation index, std::span<const RunSlot> slots);

    void collect(EntryCollector& collector);

    // Replaces `out` by the rows, ascending, of the next removed entries: about `limit` at most.
    // False when none is left.
    bool next_removed(size_t limit, Vec<RowId>& out);

private:
    struct ReadPage {
        uint32 input;
        uint32 page;   // a run's block, or a buffer's page from 0
        size_t first;  // in contents_
        size_t count;
    };

    void collect_page(uint32 input, uint32 page, std::span<const Word> contents,
                      const ExtraList& extras, EntryCollector& collector);
    void add_removed(const ReadPage& read, Vec<RowId>& out);

    PageHold hold_;
    std::span<const RunSlot> slots_;
    Vec<Entry> entries_;
    Vec<ReadPage> pages_;
    Vec<Word> contents_;  // for a data page its bitmap of live entries, for a buffer's its rows
    size_t next_page_ = 0;
};

}  // namespace range3d
