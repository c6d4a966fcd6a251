// A lookup finds the keys and extras of a coarse page's entries in the run's main layer. An entry's
// cell leads to a page or two there, and its row to its place in the page. Entries descend together
// while they can.
#pragma once

#include "core/format/data_page.h"
#include "core/layers/route.h"

namespace range3d {

// Reuses its memory from page to page.
class KeyLookup {
public:
    // Takes entries as the page has decoded them, and reads other pages. If the list is wanted, it
    // gets their extras. Returns which were not found, as the run is damaged or has been taken
    // away.
    std::span<const bool> complete(PageSource& source, const RunHeader& header,
                                   const DataPage& page, std::span<Entry> entries,
                                   ExtraList& extras) {
        cells_of(page, entries);
        return complete(source, header, entries, extras);
    }

    // The same in two steps. In between, a caller that needs only some of the entries moves their
    // cells to the front.
    std::span<Box> cells_of(const DataPage& page, std::span<const Entry> entries);
    std::span<const bool> complete(PageSource& source, const RunHeader& header,
                                   std::span<Entry> entries, ExtraList& extras);

private:
    void descend(const Step& step, size_t first_seeker);
    void search_page(PageId id, size_t first_seeker);

    PageSource* source_ = nullptr;
    Route route_;
    Query hull_;
    uint64_t visits_left_ = 0;
    std::span<Entry> entries_;
    ExtraList* extras_ = nullptr;
    Vec<bool> is_missing_;
    Vec<Box> cells_;
    Vec<uint16_t> seekers_;  // a stack of lists of entries, one for each step under way
    Vec<Step> steps_;
};

}  // namespace range3d
