#include "core/layers/small_set.h"

#include <cmath>
#include <string_view>

#include "core/build/rank_split.h"
#include "core/tree/link_list.h"

namespace range3d {
namespace {

constexpr int kMaxSplitsInNode = 4;
constexpr int kMaxCutAttempts = 4;

// The axes on which a small set is split, in turn.
class AxisCycle {
public:
    explicit AxisCycle(std::string_view axes) : axes_(axes) {}

    int axis() const { return axes_[turn_ % axes_.size()] - 'x'; }
    AxisCycle next() const {
        AxisCycle cycle = *this;
        cycle.turn_++;
        return cycle;
    }

private:
    std::string_view axes_;
    size_t turn_ = 0;
};

// A layer serves boxes that are thin on the axes that its trees split, so its small sets go on
// splitting those. Cubes are left to the layers under both range trees, or to all if there is none.
std::string_view axes_to_split(const BuildContext& context, Layer layer) {
    const bool on_x = layer.y_level + layer.z_level < context.depth();
    const bool on_y = layer.y_level > 0;
    const bool on_z = layer.z_level > 0;
    if (context.depth() == 0) return context.z_is_flat() ? "xy" : "xyz";
    if (context.depth() == 1) {
        if (context.z_is_flat()) return on_x ? "xy" : "yx";
        return on_x ? "xyxzx" : on_y ? "yzyxy" : "zxzyz";
    }
    if (on_y && on_z) return on_x ? "xyz" : "xyxzx";
    if (on_x) return on_y ? "xy" : on_z ? "xz" : "x";
    return on_y ? "y" : "z";
}

class SmallSetBuilder {
public:
    SmallSetBuilder(BuildContext& context, Layer layer) : context_(context), layer_(layer) {}

    Link build(EntrySet set, AxisCycle cycle) {
        Vec<Link> links;
        set.load_if_fits();
        if (is_small(set)) {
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
    struct Cell {
        std::span<Entry> entries;
        AxisCycle cycle;
        DataPageFormat format;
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
        Split split = set.split(cycle.axis(), 2);
        set.release();
        for (EntrySet& half : split.parts) halve(half.take(), cycle.next(), splits - 1, links);
        split.release();
    }

    void cut(std::span<Entry> entries, size_t pages, AxisCycle cycle, Vec<Cell>& cells) const {
        if (pages > 1) {
            const size_t rank = part_start(entries.size(), pages, pages / 2);
            split_at_rank(entries, rank, cycle.axis());
            cut(entries.first(rank), pages / 2, cycle.next(), cells);
            cut(entries.subspan(rank), pages - pages / 2, cycle.next(), cells);
            return;
        }
        Cell cell = {entries, cycle, {}, static_cast<double>(entries.size()) / kMaxPageEntries};
        if (entries.size() <= kMaxPageEntries) {
            cell.format = DataPageFormat::choose(entries, context_.options().kinds);
            cell.fill = std::max(cell.fill, static_cast<double>(cell.format.words()) /
                                                static_cast<double>(context_.page_words()));
        }
        cells.push_back(cell);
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

        Vec<Cell> cells;
        size_t too_few = 0;
        for (int attempt = 0; attempt < kMaxCutAttempts; attempt++) {
            const size_t pages = pages_needed();
            cells.clear();
            cut(entries, pages, cycle, cells);
            double fullest = 0;
            size_t overflowing = 0;
            for (const Cell& cell : cells) {
                fullest = std::max(fullest, cell.fill);
                overflowing += cell.fill > 1 ? 1 : 0;
            }
            entries_per_page = count / static_cast<double>(pages) / fullest;
            if (overflowing > 0) too_few = pages;
            // Halving the overflowing cells is the alternative to another attempt.
            if (pages_needed() >= pages + overflowing || pages_needed() <= too_few) break;
        }
        write_cells(cells, links);
    }

    void write_cells(Vec<Cell>& cells, Vec<Link>& links) {
        for (const Cell& cell : cells) {
            if (cell.fill <= 1) {
                links.push_back(
                    context_.write_data_page(cell.format, cell.entries, layer_.number()));
            } else {
                Vec<Cell> halves;
                cut(cell.entries, 2, cell.cycle, halves);
                write_cells(halves, links);
            }
        }
        cells.release();
    }

    BuildContext& context_;
    Layer layer_;
};

}  // namespace

Link build_small_set(BuildContext& context, EntrySet set, Layer layer) {
    return SmallSetBuilder(context, layer).build(set, AxisCycle(axes_to_split(context, layer)));
}

}  // namespace range3d
