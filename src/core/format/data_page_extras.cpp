// Reads and filters the extras of a data page.
#include <utility>

#include "core/format/data_page.h"

namespace range3d {
namespace {

// With more, it is quicker to look each entry up among them.
constexpr size_t kMaxVectorRanges = 4;

void decode_column(const ColumnReader& column, Positions positions, Entry* out) {
    for (size_t i = 0; i < positions.size(); i++) out[i].tag = 0;
    column.decode(positions, out);
}

}  // namespace

bool DataPage::is_complete_for(const ExtraList& list) const {
    if (is_coarse()) return false;
    return !list.is_wanted() ||
           (extras() + 1 == list.record_words() &&
            std::none_of(extra_formats_, extra_formats_ + extras(),
                         [](const ColumnFormat& format) { return format.is_coarse(); }));
}

void DataPage::apply(std::span<const Filter> filters, Doubt doubt, Selection& selection) const {
    for (const Filter& filter : filters) apply(filter, doubt, selection);
}

void DataPage::apply(const Filter& filter, Doubt doubt, Selection& selection) const {
    const bool has_column = filter.extra < extras();
    if (!has_column && doubt == Doubt::kKeep) return;
    const std::span<const KeyRange> ranges = doubt == Doubt::kKeep ? filter.possible : filter.sure;
    if (!has_column || (ranges.empty() && !filter.wants_null)) {
        selection = {};
        return;
    }

    const ColumnReader column = extra_column(filter.extra);
    const auto keep_between = [&](Key lo, Key hi, Selection& kept) {
        Query query;
        query.require_range(kX, lo, hi);
        column.filter(query, false, doubt, kept.bitmap);
    };
    if (filter.wants_null) {
        Query query;
        query.require_null(kX);
        column.filter(query, false, doubt, selection.bitmap);
        return;
    }
    if (ranges.size() <= kMaxVectorRanges) {
        const Selection before = std::exchange(selection, {});
        for (const KeyRange range : ranges) {
            Selection kept = before;
            keep_between(range.lo, range.hi, kept);
            for (size_t i = 0; i < words_for_bits(count()); i++)
                selection.bitmap[i] |= kept.bitmap[i];
        }
        return;
    }

    keep_between(ranges.front().lo, ranges.back().hi, selection);
    uint16_t listed[kMaxPageEntries];
    const Positions positions = selection.list(count(), listed);
    Entry decoded[kMaxPageEntries];
    decode_column(column, positions, decoded);
    KeyRange cells[kMaxPageEntries];
    column.keys_of({decoded, positions.size()}, cells);
    const Overlap least = doubt == Doubt::kKeep ? Overlap::kAcross : Overlap::kInside;
    for (size_t i = 0; i < positions.size(); i++) {
        if (filter.judge(cells[i]) < least) clear_bit(selection.bitmap, positions[i]);
    }
}

void DataPage::decode_extras(Positions positions, std::span<const Entry> entries,
                             ExtraList& list) const {
    Entry decoded[kMaxPageEntries];
    for (size_t extra = 0; extra < extras() && extra + 1 < list.record_words(); extra++) {
        decode_column(extra_column(extra), positions, decoded);
        for (size_t i = 0; i < positions.size(); i++) {
            set_extra(list.of(entries[i]).data(), extra,
                      decoded[i].is_null(kX) ? std::nullopt : std::optional(decoded[i].key[kX]));
        }
    }
}

bool DataPage::extras_stand_for(uint16_t position, const Word* record) const {
    for (size_t extra = 0; extra < extras(); extra++) {
        const ColumnReader column = extra_column(extra);
        Entry decoded;
        decode_column(column, {&position, 1}, &decoded);
        if (!column.stands_for(decoded, extra_as_x(record, extra))) return false;
    }
    return true;
}

}  // namespace range3d
