#include "core/format/data_page.h"

#include <utility>

namespace range3d {

static_assert(sizeof(DataPageFormat) == 88, "the stored format must not change by accident");

size_t DataPageFormat::words() const {
    size_t total = kDeadBitmapAt + words_for_bits(count) + rows.words(count);
    for (const ColumnFormat& column : columns) total += column.words(count);
    return total;
}

DataPage::DataPage(PageSource& source, PageId id) : source_(source), id_(id) {
    static constexpr DataPageFormat kEmpty{};
    const std::span<const Word> page = source.read(id, PageKind::kData);
    words_ = page.data();
    size_ = page.size();
    format_ = &kEmpty;
    if (page.empty()) return;
    if (page.size() < kDeadBitmapAt) source.report_damage(id, "data page is too short");

    format_ = reinterpret_cast<const DataPageFormat*>(words_);
    bool valid = count() > 0 && count() <= kMaxPageEntries && format_->rows.valid();
    rows_at_ = kDeadBitmapAt + words_for_bits(count());
    size_t end = rows_at_ + format_->rows.words(count());
    for (int axis = 0; axis < kAxes; axis++) {
        valid = valid && format_->columns[axis].valid();
        column_at_[axis] = end;
        end += format_->columns[axis].words(count());
    }
    if (extras() > 0) {
        const size_t formats_at = std::exchange(end, end + words_of<ColumnFormat>(extras()));
        valid = valid && extras() <= kMaxExtras && end <= page.size();
        if (valid) extra_formats_ = reinterpret_cast<const ColumnFormat*>(words_ + formats_at);
        for (size_t i = 0; valid && i < extras(); i++) {
            valid = extra_formats_[i].valid();
            extra_at_[i] = static_cast<uint16_t>(end);
            end += extra_formats_[i].words(count());
        }
    }
    if (!valid || end != page.size()) source.report_damage(id, "data page has an invalid format");
}

void DataPage::select_all(Selection& selection) const {
    for (size_t i = 0; i < words_for_bits(count()); i++) {
        selection.bitmap[i] = low_bits(count() - i * kWordBits);
    }
}

void DataPage::select_live(Selection& selection) const {
    for (size_t i = 0; i < words_for_bits(count()); i++) {
        selection.bitmap[i] = low_bits(count() - i * kWordBits) & ~words_[kDeadBitmapAt + i];
    }
}

size_t DataPage::select_matches(const Query& query, AxisSet cut_axes, Selection& selection) const {
    if (count() == 0) return 0;
    select_live(selection);
    size_t hinted = 0;
    if (const Word* hints = source_.hints(count())) {
        Word left = 0;
        for (size_t i = 0; i < words_for_bits(count()); i++) {
            if (hints[i] != 0) hinted += std::popcount(selection.bitmap[i] & hints[i]);
            left |= selection.bitmap[i] &= ~hints[i];
        }
        if (left == 0) return hinted;
    }
    // A page is seldom in the processor's cache, and misses overlap if they are announced.
    for (int axis = 0; axis < kAxes; axis++) {
        if ((cut_axes & axis_bit(axis)) == 0) continue;
        prefetch_words(words_ + column_at_[axis], format_->columns[axis].words(count()));
    }
    prefetch_words(words_ + rows_at_, column_at_[kX] - rows_at_);
    for (int axis = 0; axis < kAxes; axis++) {
        column(axis).filter(query, (cut_axes & axis_bit(axis)) == 0, Doubt::kKeep,
                            selection.bitmap);
    }
    return hinted;
}

void DataPage::keep_sure_matches(const Query& query, AxisSet cut_axes, Selection& selection) const {
    for (int axis = 0; axis < kAxes && count() > 0; axis++) {
        if ((cut_axes & axis_bit(axis)) != 0)
            column(axis).filter(query, false, Doubt::kDrop, selection.bitmap);
    }
}

void DataPage::decode(const Selection& selection, Fields fields, Vec<Entry>& out) const {
    uint16_t positions[kMaxPageEntries];
    const size_t selected = selection.list(count(), positions).size();
    if (selected == 0) return;
    // So many touch nearly every cache line.
    if (fields == Fields::kRowAndKeys && 8 * selected > count())
        prefetch_words(words_ + column_at_[kX], size_ - column_at_[kX]);

    out.resize(out.size() + selected);
    Entry* entries = out.end() - selected;
    if (!decode_rows(format_->rows, words_ + rows_at_, count(), {positions, selected}, entries)) {
        source_.report_damage(id_, "data page has fewer rows than entries");
    }
    if (fields == Fields::kRow) return;
    for (int axis = 0; axis < kAxes; axis++) column(axis).decode({positions, selected}, entries);
}

void DataPage::set_cells(std::span<const Entry> decoded, Box* cells) const {
    KeyRange sides[kMaxPageEntries];
    for (int axis = 0; axis < kAxes && !decoded.empty(); axis++) {
        column(axis).keys_of(decoded, sides);
        for (size_t i = 0; i < decoded.size(); i++) {
            cells[i].lo[axis] = sides[i].lo;
            cells[i].hi[axis] = sides[i].hi;
        }
    }
}

bool DataPage::stands_for(const Entry& decoded, const Entry& entry) const {
    return std::ranges::all_of(std::array{kX, kY, kZ},
                               [&](int axis) { return column(axis).stands_for(decoded, entry); });
}

bool DataPage::knots_ascend() const {
    for (size_t i = 0; i < extras(); i++) {
        if (!extra_column(i).knots_ascend()) return false;
    }
    return std::ranges::all_of(std::array{kX, kY, kZ},
                               [&](int axis) { return column(axis).knots_ascend(); });
}

std::optional<uint16_t> DataPage::find(RowId row) const {
    return find_row(format_->rows, words_ + rows_at_, count(), row);
}

void DataPage::decode_keys(uint16_t position, Entry& entry) const {
    entry.tag &= ~Entry::make_tag(0, kAllAxes);
    for (int axis = 0; axis < kAxes; axis++) column(axis).decode({&position, 1}, &entry);
}

}  // namespace range3d
