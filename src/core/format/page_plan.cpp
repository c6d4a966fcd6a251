#include "core/format/page_plan.h"

#include <cstring>

namespace range3d {
namespace {

// Wider than an axis, as a filter is often an equality, which fetches all that share its code.
constexpr size_t kCoarseExtraWidth = 12;

std::span<const Entry> gather(std::span<const Entry> entries, const ExtraTable& table, size_t extra,
                              Entry* out) {
    for (size_t i = 0; i < entries.size(); i++)
        out[i] = extra_as_x(table.of(entries[i]).data(), extra);
    return {out, entries.size()};
}

// Returns the word after the column.
Word* write_column(const ColumnFormat& format, const CoarseCodes& coarse, const Entry* entries,
                   Positions order, int axis, Word* words) {
    if (format.is_coarse()) {
        encode_coarse_column(format, coarse, entries, order, axis, words);
    } else {
        encode_column(format, entries, order, axis, words);
    }
    return words + format.words(order.size());
}

void release_codes(CoarseCodes& column) {
    column.knots.release();
    column.codes.release();
}

}  // namespace

PagePlan::PagePlan(std::span<const Entry> entries, const AxisKinds& kinds,
                   const std::optional<CoarseWidths>& widths, const ExtraLayout& layout,
                   const ExtraTable& table)
    : format{}, table_(table) {
    format.count = static_cast<uint16_t>(entries.size());
    format.layer = kNoLayer;
    format.extras = layout.count;
    format.rows = RowListFormat::choose(entries);
    for (int axis = 0; axis < kAxes; axis++) {
        format.columns[axis] = widths ? ColumnFormat::choose_coarse(entries, axis, kinds[axis],
                                                                    (*widths)[axis], coarse_[axis])
                                      : ColumnFormat::choose(entries, axis, kinds[axis]);
    }
    for (size_t i = 0; i < layout.count; i++) {
        Entry scratch[kMaxPageEntries];
        const std::span<const Entry> keys = gather(entries, table, i, scratch);
        Extra extra;
        extra.format = widths ? ColumnFormat::choose_coarse(keys, kX, layout.kind(i),
                                                            kCoarseExtraWidth, extra.coarse)
                              : ColumnFormat::choose(keys, kX, layout.kind(i));
        extras_.push_back(extra);
    }
}

size_t PagePlan::words() const {
    size_t total = format.words();
    for (const Extra& extra : extras_)
        total += words_of<ColumnFormat>() + extra.format.words(format.count);
    return total;
}

bool PagePlan::is_complete(size_t extras) const {
    return !format.is_coarse() && extras_.size() == extras &&
           std::none_of(extras_.begin(), extras_.end(),
                        [](const Extra& extra) { return extra.format.is_coarse(); });
}

void PagePlan::encode(std::span<const Entry> entries, Word* words) const {
    const size_t count = entries.size();
    std::fill_n(words, this->words(), 0);
    std::memcpy(words, &format, sizeof(format));
    words += kDeadBitmapAt + words_for_bits(count);

    uint16_t order[kMaxPageEntries];
    encode_rows(format.rows, entries, order, words);
    words += format.rows.words(count);
    for (int axis = 0; axis < kAxes; axis++) {
        words = write_column(format.columns[axis], coarse_[axis], entries.data(), {order, count},
                             axis, words);
    }

    for (const Extra& extra : extras_) {
        std::memcpy(words, &extra.format, sizeof(ColumnFormat));
        words += words_of<ColumnFormat>();
    }
    for (size_t i = 0; i < extras_.size(); i++) {
        Entry scratch[kMaxPageEntries];
        words = write_column(extras_[i].format, extras_[i].coarse,
                             gather(entries, table_, i, scratch).data(), {order, count}, kX, words);
    }
}

void PagePlan::release() {
    for (CoarseCodes& column : coarse_) release_codes(column);
    for (Extra& extra : extras_) release_codes(extra.coarse);
    extras_.release();
}

}  // namespace range3d
