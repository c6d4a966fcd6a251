// A plan says how a data page will be written. data_page.h draws the layout.
#pragma once

#include "core/format/data_page.h"

namespace range3d {

// The bits that a coarse column should take, on each axis.
using CoarseWidths = std::array<uint8_t, kAxes>;

class PagePlan {
public:
    // For 1 to kMaxPageEntries entries, which may need more words than a page has. Without widths,
    // every column is exact. The page gets the layout's extras from the table.
    PagePlan(std::span<const Entry> entries, const AxisKinds& kinds,
             const std::optional<CoarseWidths>& widths = {}, const ExtraLayout& layout = {},
             const ExtraTable& table = {});

    size_t words() const;

    // What the page should have room for: those words, and a hint for each entry.
    size_t room() const { return words() + words_for_bits(format.count); }

    // Whether it has so many extras, and no coarse column.
    bool is_complete(size_t extras) const;

    // Fills words() words.
    void encode(std::span<const Entry> entries, Word* words) const;

    // Needed only if it was given widths or extras.
    void release();

    DataPageFormat format;

private:
    struct Extra {
        ColumnFormat format;
        CoarseCodes coarse;
    };

    CoarseCodes coarse_[kAxes];
    Vec<Extra> extras_;
    ExtraTable table_;
};

}  // namespace range3d
