// The builders of one run share its parameters, output and statistics in a context.
#pragma once

#include "core/build/entry_set.h"
#include "core/format/page_plan.h"
#include "core/format/run_header.h"

namespace range3d {

struct BuildOptions {
    AxisKinds kinds = {AxisKind::kFloat, AxisKind::kFloat, AxisKind::kFloat};
    int depth = 2;                // at most; a small run gets less
    double small_set_pages = 32;  // fewer would waste more of each small set's last page
    bool priority_sets = true;    // off only to measure what they save
    Guarantee guarantee = Guarantee::kNone;
    bool exact_layers = false;  // all of them, and not only one
    ExtraLayout extras = {};    // none beside a guarantee
};

// Sums over the pages written, so that those of parallel builders can be added.
struct BuildTotals {
    struct LayerTotals {
        uint32_t pages;
        uint32_t coarse_pages;
        uint32_t finite_pages;
        double share[kAxes];
        double log_diagonal;  // over the finite pages
    };

    LayerTotals layers[kMaxLayers];
    PatternCounts patterns;  // in the first layer
    uint64_t nodes;
    RowId last_row;
    uint32_t data_pages;

    void add(const BuildTotals& other);
};

class BuildContext {
public:
    // Derives the parameters from a sample of the input, which must not be empty.
    BuildContext(PageSink& sink, const BuildOptions& options, const EntrySet& input);

    const BuildOptions& options() const { return options_; }
    int depth() const { return depth_; }
    size_t page_words() const { return page_words_; }
    DirectoryWriter& directory() { return directory_; }

    // With one value of z, as in a two-column index, z-trees would only repeat other layers.
    bool z_is_flat() const { return z_is_flat_; }

    bool has_rod_layer() const { return depth_ >= 2 && !z_is_flat_; }

    // The layer that is cut most evenly on all axes stays exact.
    Layer cube_layer() const {
        return depth_ < 2 ? Layer() : Layer{1, static_cast<uint8_t>(z_is_flat_ ? 0 : 1)};
    }
    bool may_be_coarse(Layer layer) const {
        return !options_.exact_layers && layer != cube_layer();
    }

    // Estimates for the run as a whole.
    double entries_per_exact_page() const { return entries_per_exact_page_; }
    double small_sets_for(uint64_t entries) const {
        return static_cast<double>(entries) / small_set_entries_;
    }

    // The set's longest side, by the share of the run that it spans. A lopsided side counts as
    // longer: splitting that gathers the strays of an empty region in few pages.
    int axis_to_split(const EntrySet& set) const;

    // What the layer's last small set achieved: the best guess for its next.
    double& recent_entries_per_page(Layer layer) { return recent_entries_[layer.number(depth_)]; }

    // The plan, made for these entries, must fit a page. `layer` is a number or kNoLayer.
    Link write_data_page(PagePlan& plan, std::span<const Entry> entries, uint8_t layer);

    // Writes the last directory page and tells what has been written so far.
    BuildTotals flush();

    void write_header(PageId page, const Link& root, NodeRef guaranteed_root,
                      const BuildTotals& totals);

private:
    void choose_quantiles(std::span<Entry> sample);
    void record_shape(const Box& box, BuildTotals::LayerTotals& layer) const;

    PageSink& sink_;
    BuildOptions options_;
    uint64_t entries_;
    size_t page_words_;
    DirectoryWriter directory_;
    int depth_ = 0;
    bool z_is_flat_ = false;
    double entries_per_exact_page_ = 0;
    double small_set_entries_ = 0;
    double recent_entries_[kMaxLayers] = {};
    Vec<Key> quantiles_[kAxes];
    Vec<Word> page_;
    BuildTotals totals_{};
};

}  // namespace range3d
