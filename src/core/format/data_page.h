// A data page: up to kMaxPageEntries entries, stored by column.
//
//   | DataPageFormat | dead bitmap | row list | x column | y column | z column |
//
// The dead bitmap is the only part of a run that changes after it is written.
#pragma once

#include "core/base/vec.h"
#include "core/format/row_list.h"

namespace range3d {

// The `layer` of a page that repeats some entries of a layer, such as a priority set.
constexpr uint8_t kNoLayer = 0xFF;

struct DataPageFormat {
    uint16_t count;
    uint8_t layer;
    uint8_t unused[5];
    RowListFormat rows;
    ColumnFormat columns[kAxes];

    // For 1 to kMaxPageEntries entries. They may need more words than a page has.
    static DataPageFormat choose(std::span<const Entry> entries, const AxisKinds& kinds);

    size_t words() const;
};

constexpr size_t kDeadBitmapAt = words_of<DataPageFormat>();

// Fills format.words() words.
void encode_data_page(const DataPageFormat& format, std::span<const Entry> entries, Word* words);

// One bit for each entry of a page.
struct Selection {
    Word bitmap[words_for_bits(kMaxPageEntries)];
};

enum class Fields : uint8_t { kRow, kRowAndKeys };

// Valid until the source's next read.
class DataPage {
public:
    DataPage(PageSource& source, PageId id);

    size_t count() const { return format_->count; }
    uint8_t layer() const { return format_->layer; }

    void select_all(Selection& selection) const;
    void select_live(Selection& selection) const;

    // Keys are compared only on `cut_axes`: on the others the page lies within the query.
    void select_matches(const Query& query, AxisSet cut_axes, Selection& selection) const;

    // Appends the selected entries in the page's order.
    void decode(const Selection& selection, Fields fields, Vec<Entry>& out) const;

private:
    ColumnReader column(int axis) const {
        return {format_->columns[axis], words_ + column_at_[axis], count(), axis};
    }

    PageSource& source_;
    PageId id_;
    const Word* words_;
    const DataPageFormat* format_;
    size_t rows_at_ = 0;
    size_t column_at_[kAxes] = {};
};

}  // namespace range3d
