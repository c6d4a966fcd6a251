#include "core/format/run_header.h"

namespace range3d {

static_assert(sizeof(RunHeader) == 104 && sizeof(LayerShape) == 16,
              "the stored format must not change by accident");

RunHeaderPage::RunHeaderPage(PageSource& source, PageId id) {
    static constexpr RunHeader kEmpty{};
    header_ = &kEmpty;
    const std::span<const Word> page = source.read(id, PageKind::kRunHeader);
    if (page.empty()) return;
    if (page.size() < words_of<RunHeader>()) source.report_damage(id, "run header is too short");

    header_ = reinterpret_cast<const RunHeader*>(page.data());
    const size_t layers = header_->layer_shapes();
    if (header_->depth > kMaxDepth || header_->quantiles < 2 || header_->words() != page.size() ||
        header_->nearest_layer >= layers || header_->is_coarse(header_->compact_layer()) ||
        header_->root.to.kind == NodeKind::kNone || header_->guarantee > Guarantee::kBox ||
        (header_->guarantee == Guarantee::kNone) !=
            (header_->guaranteed_root.kind == NodeKind::kNone)) {
        source.report_damage(id, "run header is invalid");
    }
    // These counts end a walk over damaged links, so they must not be taken on trust.
    constexpr uint64_t kMaxNodesPerPage = kMaxPageWords / node_words(1, 0);
    if (!source.has_pages(1 + header_->nodes / kMaxNodesPerPage + header_->data_pages)) {
        source.report_damage(id, "run header counts more nodes or pages than the run has");
    }
    layers_ = {reinterpret_cast<const LayerShape*>(header_ + 1), layers};
    if (layers_[0].pages == 0 || layers_[header_->nearest_layer].pages == 0) {
        source.report_damage(id, "run header lacks a layer");
    }
    quantiles_ = page.data() + header_->quantiles_at();
}

NullPatterns absent_among(const PatternCounts& counts) {
    unsigned absent = 0;
    for (size_t nulls = 0; nulls < counts.size(); nulls++)
        absent |= (counts[nulls] == 0 ? 1U : 0) << nulls;
    return static_cast<NullPatterns>(absent);
}

PatternCounts RunHeaderPage::pattern_counts() const {
    PatternCounts counts{};
    if (header_->is_format_2 != 0) {
        std::copy_n(quantiles_ + size_t{kAxes} * header_->quantiles, counts.size(), counts.begin());
    }
    return counts;
}

int RunHeaderPage::layer_count() const {
    return static_cast<int>(std::count_if(layers_.begin(), layers_.end(),
                                          [](const LayerShape& layer) { return layer.pages > 0; }));
}

}  // namespace range3d
