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
    uint8_t unused[5];  // zero, and so free for flags of further parts
    RowListFormat rows;
    ColumnFormat columns[kAxes];

    size_t words() const;

    // What the page should have room for: those words, and a spare bit for each entry.
    size_t room() const { return words() + words_for_bits(count); }

    bool is_coarse() const { return std::ranges::any_of(columns, &ColumnFormat::is_coarse); }
};

constexpr size_t kDeadBitmapAt = words_of<DataPageFormat>();

// The bits that a coarse column should take, on each axis.
using CoarseWidths = std::array<uint8_t, kAxes>;

// How a page will be written.
struct PagePlan {
    // For 1 to kMaxPageEntries entries, which may need more words than a page has. Without widths,
    // every column is exact.
    PagePlan(std::span<const Entry> entries, const AxisKinds& kinds,
             const std::optional<CoarseWidths>& widths = {});

    // Fills format.words() words.
    void encode(std::span<const Entry> entries, Word* words) const;

    // Needed only if it is coarse.
    void release() {
        for (CoarseCodes& column : coarse) {
            column.knots.release();
            column.codes.release();
        }
    }

    DataPageFormat format;
    CoarseCodes coarse[kAxes];
};

// One bit for each entry of a page.
struct Selection {
    Word bitmap[words_for_bits(kMaxPageEntries)];

    size_t count(size_t entries) const {
        size_t selected = 0;
        for (size_t i = 0; i < words_for_bits(entries); i++) selected += std::popcount(bitmap[i]);
        return selected;
    }
};

enum class Fields : uint8_t { kRow, kRowAndKeys };

// Valid until the source's next read.
class DataPage {
public:
    DataPage(PageSource& source, PageId id);

    size_t count() const { return format_->count; }
    uint8_t layer() const { return format_->layer; }
    bool is_coarse() const { return format_->is_coarse(); }

    void select_all(Selection& selection) const;
    void select_live(Selection& selection) const;

    // Keys are compared only on `cut_axes`: on the others the page lies within the query. A coarse
    // page also selects entries that only may match.
    void select_matches(const Query& query, AxisSet cut_axes, Selection& selection) const;
    void keep_sure_matches(const Query& query, AxisSet cut_axes, Selection& selection) const;

    // Appends the selected entries in the page's order. A coarse column gives codes for keys.
    void decode(const Selection& selection, Fields fields, Vec<Entry>& out) const;

    // These take an entry as decode() gives it. Its true keys lie in its cell.
    Box cell_of(const Entry& decoded) const;
    bool stands_for(const Entry& decoded, const Entry& entry) const;

    // Filters take this on trust.
    bool knots_ascend() const;

    // Dead or not.
    std::optional<Entry> find(RowId row) const;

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
