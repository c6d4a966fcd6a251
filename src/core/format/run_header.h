// A run is one immutable instance of the structure. Its header page holds the root, and what a
// scan needs to choose a route:
//
//   | RunHeader | a LayerShape for each layer | quantiles of x | of y | of z | PatternCounts |
//
// A run of format 1 lacks the counts and the rod layer's shape, and has zeros in the fields from
// `is_format_2` to `coarse_layers`. Nothing else tells it from an exact run of format 2.
#pragma once

#include "core/format/directory.h"
#include "core/format/guarantee_setting.h"
#include "core/format/quantiles.h"

namespace range3d {

constexpr int kMaxDepth = 4;

constexpr int tree_layers_at_depth(int depth) {
    return (depth + 1) * (depth + 2) / 2;
}

constexpr int kMaxLayers = tree_layers_at_depth(kMaxDepth) + 1;

// All nodes at one level of the y-tree and one of the z-trees: one copy of the entries.
struct Layer {
    uint8_t y_level = 0;
    uint8_t z_level = 0;
    bool is_for_rods = false;  // the second copy at levels (1, 1), which is not cut on x

    static constexpr Layer for_rods() { return {1, 1, true}; }

    // Layers are numbered by the sum of their levels. The rod layer comes last in its run.
    constexpr uint8_t number(int depth) const {
        return static_cast<uint8_t>(is_for_rods
                                        ? tree_layers_at_depth(depth)
                                        : tree_layers_at_depth(y_level + z_level - 1) + y_level);
    }

    static constexpr Layer numbered(int number, int depth) {
        if (number == tree_layers_at_depth(depth)) return for_rods();
        int levels = 0;
        while (tree_layers_at_depth(levels) <= number) levels++;
        const int y_level = number - tree_layers_at_depth(levels - 1);
        return {static_cast<uint8_t>(y_level), static_cast<uint8_t>(levels - y_level)};
    }

    bool operator==(const Layer&) const = default;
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
    uint8_t nearest_layer;  // of the exact ones, that whose pages are most compact by distance
    AxisKinds kinds;
    Guarantee guarantee;
    uint8_t is_format_2;
    NullPatterns absent_patterns;
    uint16_t coarse_layers;   // a bit for each that has a coarse page, or lacks some extras
    NodeRef guaranteed_root;  // over the same entries as `root`

    bool is_coarse(Layer layer) const { return (coarse_layers >> layer.number(depth) & 1) != 0; }

    // The exact layer that merges and sweeps read, and that has the keys which the others lack.
    Layer main_layer() const { return coarse_layers != 0 ? compact_layer() : Layer(); }
    Layer compact_layer() const { return Layer::numbered(nearest_layer, depth); }

    size_t layer_shapes() const { return tree_layers_at_depth(depth) + (is_format_2 != 0 ? 1 : 0); }
    size_t quantiles_at() const {
        return words_of<RunHeader>() + words_of<LayerShape>(layer_shapes());
    }
    size_t pattern_counts_at() const { return quantiles_at() + size_t{kAxes} * quantiles; }
    size_t words() const {
        return pattern_counts_at() + (is_format_2 != 0 ? words_of<PatternCounts>() : 0);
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

    double entries_per_page(Layer layer) const {
        return static_cast<double>(header_->entries) / layers_[layer.number(header_->depth)].pages;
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
