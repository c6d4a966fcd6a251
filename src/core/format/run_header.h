// A run is one immutable instance of the structure. Its header page holds the root, and what a
// scan needs to choose a route:
//
//   | RunHeader | a LayerShape for each layer | quantiles of x | of y | of z | PatternCounts |
//
// A run of format 1 lacks the counts, and has zeros in the fields that tell of them.
#pragma once

#include "core/format/directory.h"
#include "core/format/guarantee_setting.h"
#include "core/format/quantiles.h"

namespace range3d {

constexpr int kMaxDepth = 4;

constexpr int layers_at_depth(int depth) {
    return (depth + 1) * (depth + 2) / 2;
}

constexpr int kMaxLayers = layers_at_depth(kMaxDepth);

// All nodes at one level of the y-tree and one of the z-trees: one copy of the entries.
struct Layer {
    uint8_t y_level = 0;
    uint8_t z_level = 0;

    // Layers are numbered by the sum of their levels, so a number means the same at every depth.
    constexpr uint8_t number() const {
        return static_cast<uint8_t>(layers_at_depth(y_level + z_level - 1) + y_level);
    }

    static constexpr Layer numbered(int number) {
        int levels = 0;
        while (layers_at_depth(levels) <= number) levels++;
        const int y_level = number - layers_at_depth(levels - 1);
        return {static_cast<uint8_t>(y_level), static_cast<uint8_t>(levels - y_level)};
    }
};

struct LayerShape {
    uint32_t pages;           // zero if the run lacks the layer
    float page_share[kAxes];  // the mean share of the entries within a page's range of keys
};

// How many entries, dead ones included, have each value of Entry::nulls().
using PatternCounts = std::array<uint64_t, kAllAxes + 1>;

NullPatterns absent_among(const PatternCounts& counts);

struct RunHeader {
    Link root;
    uint64_t entries;
    uint64_t nodes;
    RowId last_row;
    uint32_t data_pages;
    uint16_t quantiles;  // on each axis
    uint8_t depth;
    uint8_t nearest_layer;  // the one whose pages are most compact by distance
    AxisKinds kinds;
    Guarantee guarantee;
    uint8_t has_pattern_counts;
    NullPatterns absent_patterns;
    uint8_t unused[2];
    NodeRef guaranteed_root;  // over the same entries as `root`

    size_t quantiles_at() const {
        return words_of<RunHeader>() + words_of<LayerShape>(layers_at_depth(depth));
    }
    size_t pattern_counts_at() const { return quantiles_at() + size_t{kAxes} * quantiles; }
    size_t words() const {
        return pattern_counts_at() + (has_pattern_counts != 0 ? words_of<PatternCounts>() : 0);
    }

    bool may_hold_matches(const Query& query) const {
        return !query.empty() && root.reaches(query.box) && query.admits(~absent_patterns);
    }
};

// Valid until the source's next read. The run looks empty if it has been taken away.
class RunHeaderPage {
public:
    RunHeaderPage(PageSource& source, PageId id);

    const RunHeader& header() const { return *header_; }
    std::span<const LayerShape> layers() const { return layers_; }
    Quantiles quantiles(int axis) const {
        return {{quantiles_ + size_t{header_->quantiles} * axis, header_->quantiles},
                header_->kinds[axis]};
    }

    // All zero in a run that has none.
    PatternCounts pattern_counts() const;

    // How many copies of the entries the run holds.
    int layer_count() const;

private:
    const RunHeader* header_;
    std::span<const LayerShape> layers_;
    const Key* quantiles_ = nullptr;
};

}  // namespace range3d
