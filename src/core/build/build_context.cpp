#include "core/build/build_context.h"

#include <cmath>

#include "core/base/distance.h"
#include "core/build/rank_split.h"

namespace range3d {
namespace {

constexpr size_t kMaxQuantiles = 65;
constexpr size_t kMinSample = 256;
constexpr size_t kMaxSample = 4096;

// A run gets a level only if each node can have this many children.
constexpr double kMinFanout = 2;

// Its codes, its row, its dead mark and its hint.
constexpr double kBitsPerCoarseEntry = 44;

double estimate_entries_per_page(std::span<const Entry> sample, uint64_t entries,
                                 const AxisKinds& kinds, size_t page_words) {
    Entry thinned[kMinSample];
    const size_t count = std::min(sample.size(), kMinSample);
    for (size_t i = 0; i < count; i++) thinned[i] = sample[part_start(sample.size(), count, i)];
    const size_t words = PagePlan({thinned, count}, kinds).words() - kDeadBitmapAt;
    const double spread_bits = static_cast<double>(words * kWordBits) / static_cast<double>(count);

    // The sample spans the whole run. Each halving on the way to a page saves about a bit.
    const auto page_bits = static_cast<double>((page_words - kDeadBitmapAt) * kWordBits);
    const double pages = std::max(1.0, static_cast<double>(entries) * spread_bits / page_bits);
    const double bits = std::max(spread_bits - std::log2(pages), spread_bits / 2);
    return std::clamp(page_bits / bits, 1.0, static_cast<double>(kMaxPageEntries));
}

}  // namespace

void BuildTotals::add(const BuildTotals& other) {
    for (int i = 0; i < kMaxLayers; i++) {
        layers[i].pages += other.layers[i].pages;
        layers[i].coarse_pages += other.layers[i].coarse_pages;
        layers[i].finite_pages += other.layers[i].finite_pages;
        layers[i].log_diagonal += other.layers[i].log_diagonal;
        for (int axis = 0; axis < kAxes; axis++) {
            layers[i].share[axis] += other.layers[i].share[axis];
        }
    }
    for (size_t i = 0; i < patterns.size(); i++) patterns[i] += other.patterns[i];
    nodes += other.nodes;
    last_row = std::max(last_row, other.last_row);
    data_pages += other.data_pages;
}

BuildContext::BuildContext(PageSink& sink, const BuildOptions& options, const EntrySet& input)
    : sink_(sink),
      options_(options),
      entries_(input.count()),
      page_words_(sink.page_words()),
      directory_(sink) {
    Vec<Entry> sample;
    input.sample(std::clamp<uint64_t>(entries_ / 16, kMinSample, kMaxSample), sample);
    entries_per_exact_page_ =
        estimate_entries_per_page(sample.span(), entries_, options.kinds, page_words_);
    small_set_entries_ = entries_per_exact_page_ * options.small_set_pages;
    while (depth_ < options.depth && small_sets_for(entries_) >= std::pow(kMinFanout, depth_ + 1)) {
        depth_++;
    }
    choose_quantiles(sample.span());
    z_is_flat_ = quantiles_[kZ][0] == quantiles_[kZ].back();

    const double coarse_entries = std::min<double>(
        kMaxPageEntries,
        static_cast<double>((page_words_ - kDeadBitmapAt) * kWordBits) / kBitsPerCoarseEntry);
    for (int i = 0; i <= tree_layers_at_depth(depth_); i++) {
        const bool is_coarse = depth_ > 0 && may_be_coarse(Layer::numbered(i, depth_));
        recent_entries_[i] = std::max(entries_per_exact_page_, is_coarse ? coarse_entries : 0);
        small_set_entries_ =
            std::max(small_set_entries_, recent_entries_[i] * options.small_set_pages);
    }
    sample.release();
    page_.resize(page_words_);
}

void BuildContext::choose_quantiles(std::span<Entry> sample) {
    RunHeader header{};
    header.depth = static_cast<uint8_t>(depth_);
    header.is_format_2 = 1;
    const size_t parts = std::min(kMaxQuantiles, (page_words_ - header.words()) / kAxes) - 1;
    Vec<Key> keys;
    for (int axis = 0; axis < kAxes; axis++) {
        keys.clear();
        for (const Entry& entry : sample) keys.push_back(entry.key[axis]);
        std::sort(keys.begin(), keys.end());
        for (size_t i = 0; i <= parts; i++) {
            quantiles_[axis].push_back(keys[part_start(keys.size() - 1, parts, i)]);
        }
    }
    keys.release();
}

int BuildContext::axis_to_split(const EntrySet& set) const {
    constexpr size_t kSamples = 127;
    constexpr double kLopsidedWeight = 16;
    const Box box = set.bounding_box();
    Vec<Entry> sample;
    set.sample(kSamples, sample);
    double lengths[kAxes] = {-1, -1, -1};
    for (int axis = 0; axis < kAxes; axis++) {
        if (box.lo[axis] >= box.hi[axis]) continue;
        split_at_rank(sample.span(), sample.size() / 2, axis);
        const Key median = sample[sample.size() / 2].key[axis];
        const Quantiles quantiles(quantiles_[axis].span(), options_.kinds[axis]);
        const double length = quantiles.share(box.lo[axis], box.hi[axis]);
        const double lean = length > 0 ? 2 * quantiles.share(box.lo[axis], median) / length - 1 : 0;
        lengths[axis] = length * (1 + kLopsidedWeight * lean * lean);
    }
    sample.release();
    return static_cast<int>(std::ranges::max_element(lengths) - lengths);
}

Link BuildContext::write_data_page(PagePlan& plan, std::span<const Entry> entries, uint8_t layer) {
    host::check_interrupts();
    Link link;
    RowId last_row = totals_.last_row;
    for (const Entry& entry : entries) {
        link.box.extend(Box::around(entry));
        last_row = std::max(last_row, entry.row());
    }
    totals_.last_row = last_row;
    totals_.data_pages++;
    for (const Entry& entry : layer == 0 ? entries : entries.first(0))
        totals_.patterns[entry.nulls()]++;
    if (layer != kNoLayer) {
        record_shape(link.box, totals_.layers[layer]);
        totals_.layers[layer].coarse_pages += plan.is_complete(options_.extras.count) ? 0 : 1;
    }

    plan.format.layer = layer;
    plan.encode(entries, page_.data());
    link.to = {sink_.allocate(), 0, NodeKind::kDataPage, 0};
    sink_.write(link.to.page, PageKind::kData, page_.span().first(plan.words()));
    return link;
}

void BuildContext::record_shape(const Box& box, BuildTotals::LayerTotals& layer) const {
    double extent[kAxes];
    for (int axis = 0; axis < kAxes; axis++) {
        const Quantiles quantiles(quantiles_[axis].span(), options_.kinds[axis]);
        layer.share[axis] += quantiles.share(box.lo[axis], box.hi[axis]);
        extent[axis] = float_of(box.hi[axis]) - float_of(box.lo[axis]);
    }
    layer.pages++;
    const double log_diagonal = std::log(vector_length(extent[kX], extent[kY], extent[kZ]));
    if (std::isfinite(log_diagonal)) {
        layer.finite_pages++;
        layer.log_diagonal += log_diagonal;
    }
}

BuildTotals BuildContext::flush() {
    directory_.flush();
    totals_.nodes = directory_.nodes();
    return totals_;
}

void BuildContext::write_header(PageId page, const Link& root, NodeRef guaranteed_root,
                                const BuildTotals& totals) {
    std::fill(page_.begin(), page_.end(), 0);
    RunHeader& header = *reinterpret_cast<RunHeader*>(page_.data());
    header.root = root;
    header.entries = entries_;
    header.nodes = totals.nodes;
    header.last_row = totals.last_row;
    header.data_pages = totals.data_pages;
    header.quantiles = static_cast<uint16_t>(quantiles_[kX].size());
    header.depth = static_cast<uint8_t>(depth_);
    header.kinds = options_.kinds;
    header.guarantee = options_.guarantee;
    header.is_format_2 = 1;
    header.absent_patterns = absent_among(totals.patterns);
    header.guaranteed_root = guaranteed_root;

    auto* shapes = reinterpret_cast<LayerShape*>(&header + 1);
    double least_log_diagonal = HUGE_VAL;
    header.nearest_layer = cube_layer().number(depth_);
    for (size_t i = 0; i < header.layer_shapes(); i++) {
        const BuildTotals::LayerTotals& layer = totals.layers[i];
        shapes[i].pages = layer.pages;
        for (int axis = 0; axis < kAxes && layer.pages > 0; axis++) {
            shapes[i].page_share[axis] = static_cast<float>(layer.share[axis] / layer.pages);
        }
        if (layer.coarse_pages > 0) {
            header.coarse_layers |= 1U << i;
        } else if (layer.finite_pages > 0 &&
                   layer.log_diagonal / layer.finite_pages < least_log_diagonal) {
            least_log_diagonal = layer.log_diagonal / layer.finite_pages;
            header.nearest_layer = static_cast<uint8_t>(i);
        }
    }
    Key* keys = page_.data() + header.quantiles_at();
    for (const Vec<Key>& axis_keys : quantiles_) {
        keys = std::copy(axis_keys.begin(), axis_keys.end(), keys);
    }
    std::copy(totals.patterns.begin(), totals.patterns.end(), keys);
    sink_.write(page, PageKind::kRunHeader, page_.span().first(header.words()));
}

}  // namespace range3d
