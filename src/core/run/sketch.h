// A sketch is a miniature of some pages in private memory, at three bytes an entry. It tells which
// of them may hold an entry in a box, for far less than reading one.
#pragma once

#include "core/format/directory.h"

namespace range3d {

class Sketch {
public:
    static constexpr size_t kBytesPerEntry = kAxes;

    explicit Sketch(AxisKinds kinds = {}) : kinds_(kinds) {}

    // The link's box must hold the entries. Neighbouring pages should come in a row, and then
    // finish().
    void add_page(const Link& link, std::span<const Entry> entries);
    void finish();

    // Appends the pages that `out` lacks. False, leaving it incomplete, if it would then have over
    // `limit`, or if the box reaches several times as many.
    bool find_pages(const Box& box, size_t limit, Vec<Link>& out) const;

    void reserve(size_t entries);
    void release();

private:
    static constexpr size_t kBlockEntries = 16;

    // Cuts a page's extent on one axis into 256 cells. A greater key never has a lesser code.
    struct Scale {
        double origin;
        double factor;

        uint8_t code_of(double position) const {
            return static_cast<uint8_t>(
                std::min(std::max((position - origin) * factor, 0.0), 255.0));
        }
    };

    struct Block {
        uint8_t codes[kAxes][kBlockEntries];
    };

    struct SketchedPage {
        NodeRef ref;
        uint32_t first_block;
        uint32_t blocks;
        Scale scales[kAxes];
    };

    struct Search;

    double position_of(Key key, int axis) const;
    Scale scale_for(std::span<const Entry> entries, int axis) const;
    bool may_hold_entry(const SketchedPage& page, const Box& box) const;
    bool search_below(size_t level, size_t parent, Search& search) const;

    AxisKinds kinds_;
    Vec<SketchedPage> pages_;
    Vec<Block> blocks_;
    Vec<Vec<Box>> levels_;  // the pages' boxes, then boxes around a few of those, and so on
};

}  // namespace range3d
