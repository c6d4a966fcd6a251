// A data page holds up to kMaxPageEntries entries, stored by column.
//
//   | DataPageFormat | dead bitmap | row list | x column | y column | z column | extras |
//
//   extras: | a ColumnFormat for each | a column for each |
//
// The dead bitmap is the only part of a run that changes after it is written.
#pragma once

#include "core/base/extras.h"
#include "core/format/row_list.h"

namespace range3d {

// The `layer` of a page that repeats some entries of a layer, such as a priority set.
constexpr uint8_t kNoLayer = 0xFF;

struct DataPageFormat {
    uint16_t count;
    uint8_t layer;
    uint8_t extras;     // the page has the first so many
    uint8_t unused[4];  // zero, and so free for flags of further parts
    RowListFormat rows;
    ColumnFormat columns[kAxes];

    // Up to the extras.
    size_t words() const;

    bool is_coarse() const { return std::ranges::any_of(columns, &ColumnFormat::is_coarse); }
};

constexpr size_t kDeadBitmapAt = words_of<DataPageFormat>();

// The column codec knows only axes, so an extra passes through it as the x of an entry.
inline Entry extra_as_x(const Word* record, size_t extra) {
    const std::optional<Key> key = extra_of(record, extra);
    return {{key.value_or(kMaxKey)}, Entry::make_tag(0, key ? 0 : axis_bit(kX))};
}

// One bit for each entry of a page.
struct Selection {
    Word bitmap[words_for_bits(kMaxPageEntries)];

    size_t count(size_t entries) const {
        size_t selected = 0;
        for (size_t i = 0; i < words_for_bits(entries); i++) selected += std::popcount(bitmap[i]);
        return selected;
    }

    Positions list(size_t entries, uint16_t (&positions)[kMaxPageEntries]) const {
        size_t selected = 0;
        for (size_t i = 0; i < words_for_bits(entries); i++) {
            for (Word bits = bitmap[i]; bits != 0; bits &= bits - 1) {
                positions[selected++] =
                    static_cast<uint16_t>(i * kWordBits + std::countr_zero(bits));
            }
        }
        return {positions, selected};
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

    size_t extras() const { return format_->extras; }

    // Whether its keys are exact, and so are all the extras that the list wants.
    bool is_complete_for(const ExtraList& list) const;

    void select_all(Selection& selection) const;
    void select_live(Selection& selection) const;

    // Keys are compared only on `cut_axes`: on the others the page lies within the query. A coarse
    // page also selects entries that only may match. Returns how many it has skipped as hinted.
    size_t select_matches(const Query& query, AxisSet cut_axes, Selection& selection) const;
    void keep_sure_matches(const Query& query, AxisSet cut_axes, Selection& selection) const;

    // Keeps the entries that may pass, or that surely do. Without the extra, all are in doubt.
    void apply(std::span<const Filter> filters, Doubt doubt, Selection& selection) const;

    // Appends the selected entries in the page's order. A coarse column gives codes for keys.
    void decode(const Selection& selection, Fields fields, Vec<Entry>& out) const;

    // Sets the extras that the page has, or their codes, in the records of those entries.
    void decode_extras(Positions positions, std::span<const Entry> entries, ExtraList& list) const;

    // These take entries as decode() gives them. The true keys of each lie in its cell.
    void set_cells(std::span<const Entry> decoded, Box* cells) const;
    bool stands_for(const Entry& decoded, const Entry& entry) const;

    bool extras_stand_for(uint16_t position, const Word* record) const;

    // Filters take this on trust.
    bool knots_ascend() const;

    // Dead or not.
    std::optional<uint16_t> find(RowId row) const;
    void decode_keys(uint16_t position, Entry& entry) const;

private:
    ColumnReader column(int axis) const {
        return {format_->columns[axis], words_ + column_at_[axis], count(), axis};
    }

    ColumnReader extra_column(size_t extra) const {
        return {extra_formats_[extra], words_ + extra_at_[extra], count(), kX};
    }
    void apply(const Filter& filter, Doubt doubt, Selection& selection) const;

    PageSource& source_;
    PageId id_;
    const Word* words_;
    size_t size_;
    const DataPageFormat* format_;
    size_t rows_at_ = 0;
    size_t column_at_[kAxes] = {};
    const ColumnFormat* extra_formats_ = nullptr;
    uint16_t extra_at_[kMaxExtras];
};

}  // namespace range3d
