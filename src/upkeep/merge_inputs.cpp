#include "upkeep/merge_inputs.h"

#include "core/run/walker.h"
#include "storage/insert_buffer.h"

namespace range3d {

MergeInputs::MergeInputs(Relation index, std::span<const RunSlot> slots)
    : hold_(index, GetAccessStrategy(BAS_BULKREAD)), slots_(slots) {
    // They then grow in this memory context.
    entries_.reserve(kMaxPageEntries);
    pages_.reserve(kExtentPages);
    contents_.reserve(kEntriesPerBufferPage);
}

void MergeInputs::collect(EntryCollector& collector) {
    Walker walker;
    walker.want_extras(hold_.extras().record_words());
    for (uint32 input = 0; input < slots_.size(); input++) {
        const RunSlot& slot = slots_[input];
        RunPages run(hold_, slot);
        if (slot.is_buffer()) {
            for (uint32 page = 0; page < slot.pages; page++) {
                walker.extras().clear();
                BufferPage(run, page).read_matches(Query(), entries_, walker.extras());
                RowId rows[kEntriesPerBufferPage];
                std::transform(entries_.begin(), entries_.end(), rows,
                               [](const Entry& entry) { return entry.row(); });
                collect_page(input, page, {rows, entries_.size()}, walker.extras(), collector);
            }
            continue;
        }
        walker.set_out({walker.open(run, slot.first_block).header().main_layer()});
        for (Step step; walker.next_page(step);) {
            // The page stays locked between these two reads.
            walker.run().read_matches(step, entries_);
            const DataPage page(run, step.link.to.page);
            Selection live;
            page.select_live(live);
            collect_page(input, step.link.to.page, {live.bitmap, words_for_bits(page.count())},
                         walker.extras(), collector);
        }
    }
    hold_.release();
}

void MergeInputs::collect_page(uint32 input, uint32 page, std::span<const Word> contents,
                               const ExtraList& extras, EntryCollector& collector) {
    hold_.release();
    host::check_interrupts();
    pages_.push_back({input, page, contents_.size(), contents.size()});
    contents_.append(contents);
    for (const Entry& entry : entries_) collector.add(entry.stored(), extras.of(entry));
    entries_.clear();
}

bool MergeInputs::next_removed(size_t limit, Vec<RowId>& out) {
    out.clear();
    while (next_page_ < pages_.size() && out.size() < limit) {
        add_removed(pages_[next_page_++], out);
        hold_.release();
        host::check_interrupts();
    }
    std::sort(out.begin(), out.end());
    return !out.empty();
}

void MergeInputs::add_removed(const ReadPage& read, Vec<RowId>& out) {
    RunPages run(hold_, slots_[read.input]);
    const std::span<const Word> before = contents_.span().subspan(read.first, read.count);
    if (run.slot().is_buffer()) {
        // A sweep keeps the order of the entries that it leaves.
        const BufferPage left(run, read.page);
        size_t next = 0;
        for (const RowId row : before) {
            if (next < left.count() && left[next].row() == row) {
                next++;
            } else {
                out.push_back(row);
            }
        }
        return;
    }
    const DataPage page(run, read.page);
    Selection removed{};
    page.select_live(removed);
    for (size_t i = 0; i < before.size(); i++) removed.bitmap[i] = before[i] & ~removed.bitmap[i];
    entries_.clear();
    page.decode(removed, Fields::kRow, entries_);
    for (const Entry& entry : entries_) out.push_back(entry.row());
}

}  // namespace range3d
