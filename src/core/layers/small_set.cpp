#include "core/layers/small_set.h"

#include <cmath>
#include <string_view>

#include "core/build/rank_split.h"
#include "core/tree/link_list.h"

namespace range3d {
namespace {

constexpr int kMaxSplitsInNode = 4;
constexpr int kMaxCutAttempts = 4;

// A coarse page may overflow by this factor, as its codes can each give up a bit.
constexpr double kCoarseGive = 1.06;

// The axes on which a small set is split, in turn. Without any, each part gets its own.
class AxisCycle {
public:
    explicit AxisCycle(std::string_view axes) : axes_(axes) {}

    int axis_for(const BuildContext& context, const EntrySet& set) const {
        if (axes_.empty()) return context.axis_to_split(set);
        return axes_[turn_ % axes_.size()] - 'x';
    }
    AxisCycle next() const {
        AxisCycle cycle = *this;
        cycle.turn_++;
        return cycle;
    }

private:
    std::string_view axes_;
    size_t turn_ = 0;
};

struct LayerStyle {
    std::string_view axes;
    CoarseWidths widths;  // more bits where a box takes a smaller share of a page
};

// A layer serves boxes that are thin on the axes that its trees split, so its small sets go on
// splitting those. Cubes are left to the layers under both range trees, or to all if there is none.
LayerStyle style_of(const BuildContext& context, Layer layer) {
    const bool on_x = layer.y_level + layer.z_level < context.depth();
    const bool on_y = layer.y_level > 0;
    const bool on_z = layer.z_level > 0;
    if (context.depth() <= 1 && context.z_is_flat()) return {on_y ? "yx" : "xy", {10, 11, 10}};
    if (context.depth() == 0) return {"xyz", {}};
    if (context.depth() == 1) {
        if (on_y) return {"yzyxy", {10, 12, 10}};
        return {on_z ? "zxzyz" : "xyxzx", {10, 10, 12}};
    }
    if (layer.is_for_rods) return {"yz", {8, 9, 9}};
    if (on_y && on_z) return {on_x ? "xyz" : "", {9, 9, 9}};
    if (on_x && on_y) return {"xy", {9, 9, 8}};
    if (on_x && on_z) return {"xz", {9, 8, 9}};
    if (on_x) return {"x", {10, 9, 9}};
    if (on_y) return {"y", {9, 10, 9}};
    return {"z", {9, 9, 10}};
}

class SmallSetBuilder {
public:
    SmallSetBuilder(BuildContext& context, Layer layer, CoarseWidths widths)
        : context_(context), layer_(layer), layout_(context.options().extras) {
        if (!context.may_be_coarse(layer)) return;
        widths_ = widths;
        layout_.count = layout_.filter_keys;
    }

    Link build(EntrySet set, AxisCycle cycle) {
        Vec<Link> links;
        set.load_if_fits();
        if (is_small(set)) {
            extras_ = set.extras();
            write_pages(set.entries(), cycle, links);
        } else {
            const int splits = static_cast<int>(std::bit_width(max_links(context_))) - 1;
            halve(set, cycle, std::min(splits, kMaxSplitsInNode), links);
        }
        const Link link = link_together(context_, links);
        links.release();
        return link;
    }

private:
    struct Chunk {
        std::span<Entry> entries;
        AxisCycle cycle;
        PagePlan plan;
        double fill;  // above 1 if the entries overflow a page
    };

    bool is_small(const EntrySet& set) const {
        return set.in_memory() && context_.small_sets_for(set.count()) <= 2;
    }

    void halve(EntrySet set, AxisCycle cycle, int splits, Vec<Link>& links) {
        if (set.count() == 0) return;
        set.load_if_fits();
        if (splits == 0 || is_small(set)) {
            links.push_back(build(set, cycle));
            return;
        }
        Split split = set.split(cycle.axis_for(context_, set), 2);
        set.release();
        for (EntrySet& half : split.parts) halve(half.take(), cycle.next(), splits - 1, links);
        split.release();
    }

    void cut(std::span<Entry> entries, size_t pages, AxisCycle cycle, Vec<Chunk>& chunks) const {
        if (pages > 1) {
            const size_t rank = part_start(entries.size(), pages, pages / 2);
            split_at_rank(entries, rank, cycle.axis_for(context_, EntrySet(entries)), extras_);
            cut(entries.first(rank), pages / 2, cycle.next(), chunks);
            cut(entries.subspan(rank), pages - pages / 2, cycle.next(), chunks);
            return;
        }
        // Too many entries still show how much room each takes.
        const std::span<Entry> held = entries.first(std::min(entries.size(), kMaxPageEntries));
        Chunk chunk = {entries, cycle, plan_for(held, widths_), 0};
        const auto count = static_cast<double>(entries.size());
        chunk.fill = std::max(count / kMaxPageEntries,
                              fill_of(chunk.plan) * (count / static_cast<double>(held.size())));
        chunks.push_back(chunk);
    }

    PagePlan plan_for(std::span<const Entry> entries,
                      const std::optional<CoarseWidths>& widths) const {
        return {entries, context_.options().kinds, widths, layout_, extras_};
    }

    double fill_of(const PagePlan& plan) const {
        return static_cast<double>(plan.room()) / static_cast<double>(context_.page_words());
    }

    // What the fill could be brought down to.
    static double least_fill(const Chunk& chunk) {
        const bool can_give =
            chunk.plan.format.is_coarse() && chunk.entries.size() <= kMaxPageEntries;
        return can_give ? chunk.fill / kCoarseGive : chunk.fill;
    }

    void narrow(Chunk& chunk) const {
        if (chunk.fill <= 1 || least_fill(chunk) > 1 || !widths_) return;
        CoarseWidths widths = *widths_;
        for (uint8_t& width : widths) width--;
        chunk.plan.release();
        chunk.plan = plan_for(chunk.entries, widths);
        chunk.fill = fill_of(chunk.plan);
    }

    // How many entries fit a page is known only after the cut, so a wrong guess is cut again.
    void write_pages(std::span<Entry> entries, AxisCycle cycle, Vec<Link>& links) {
        if (entries.empty()) return;
        const auto count = static_cast<double>(entries.size());
        double& entries_per_page = context_.recent_entries_per_page(layer_);
        const auto pages_needed = [&] {
            return std::min(static_cast<size_t>(std::ceil(count / entries_per_page)),
                            entries.size());
        };

        Vec<Chunk> chunks;
        size_t too_few = 0;
        for (int attempt = 0; attempt < kMaxCutAttempts; attempt++) {
            const size_t pages = pages_needed();
            for (Chunk& chunk : chunks) chunk.plan.release();
            chunks.clear();
            cut(entries, pages, cycle, chunks);
            double fullest = 0;
            double mean = 0;
            size_t overflowing = 0;
            for (const Chunk& chunk : chunks) {
                fullest = std::max(fullest, least_fill(chunk));
                mean += chunk.fill / static_cast<double>(pages);
                overflowing += least_fill(chunk) > 1 ? 1 : 0;
            }
            entries_per_page = count / static_cast<double>(pages) / std::max(fullest, mean);
            if (overflowing > 0) too_few = pages;
            // Halving the overflowing chunks is the alternative to another attempt.
            if (pages_needed() >= pages + overflowing || pages_needed() <= too_few) break;
        }
        write_chunks(chunks, links);
    }

    void write_chunks(Vec<Chunk>& chunks, Vec<Link>& links) {
        for (Chunk& chunk : chunks) {
            narrow(chunk);
            if (chunk.fill <= 1) {
                links.push_back(context_.write_data_page(chunk.plan, chunk.entries,
                                                         layer_.number(context_.depth())));
            } else {
                Vec<Chunk> halves;
                cut(chunk.entries, 2, chunk.cycle, halves);
                write_chunks(halves, links);
            }
            chunk.plan.release();
        }
        chunks.release();
    }

    BuildContext& context_;
    Layer layer_;
    std::optional<CoarseWidths> widths_;
    ExtraLayout layout_;
    ExtraTable extras_;  // of the set being written
};

}  // namespace

Link build_small_set(BuildContext& context, EntrySet set, Layer layer) {
    const LayerStyle style = style_of(context, layer);
    return SmallSetBuilder(context, layer, style.widths).build(set, AxisCycle(style.axes));
}

}  // namespace range3d
