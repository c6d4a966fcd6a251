#include "core/layers/route.h"

#include "core/layers/layered_priority_tree.h"

namespace range3d {
namespace {

// Written so that a damaged NaN counts as 1.
double page_share_of(const LayerShape& layer, int axis) {
    return std::max(0.0F, std::min(1.0F, layer.page_share[axis]));
}

double expected_data_pages(const LayerShape& layer, const AxisShares& query) {
    double pages = layer.pages;
    for (int axis = 0; axis < kAxes; axis++) {
        pages *= query[axis] + (1 - query[axis]) * page_share_of(layer, axis);
    }
    return pages;
}

// The share of a run that a coarse layer returns though it lies just outside the query.
double expected_extra_share(const LayerShape& layer, const AxisShares& query) {
    constexpr double kTypicalCodes = 512;
    double share = 0;
    for (int axis = 0; axis < kAxes; axis++) {
        if (query[axis] >= 1) continue;
        share += page_share_of(layer, axis) / kTypicalCodes * query[(axis + 1) % kAxes] *
                 query[(axis + 2) % kAxes];
    }
    return share;
}

class Expansion {
public:
    Expansion(const TreeNode& node, const Step& step, const Query& query, Vec<Step>& out)
        : node_(node), step_(step), box_(step.part_of(query).box), out_(out) {}

    void small_set() { add(node_.links(), step_); }

    void y_node(Route route) {
        if (step_.layer.y_level >= route.layer.y_level) {
            add(node_.links().first(1), step_);
            return;
        }
        node_.require(node_.links().size() > 1, "y-node has no children");
        Step child = step_;
        child.layer.y_level++;
        add(node_.links().subspan(1), child);
    }

    void z_node(Route route) {
        const std::span<const Key> starts = node_.keys();
        node_.require(starts.size() < kMaxParts &&
                          node_.links().size() == (starts.empty() ? 1 : starts.size() + 2),
                      "z-node has the wrong number of slabs");
        const Key lo = box_.lo[kZ];
        const Key hi = box_.hi[kZ];
        if (starts.empty()) {
            add_own_tree(lo, hi);
        } else if (step_.layer.z_level < route.layer.z_level) {
            add_slabs(lo, hi);
        } else if (!route.pass_cut_slabs) {
            add_own_tree(lo, hi);
        } else {
            split_at_whole_slabs(lo, hi);
        }
    }

    void rod_node(Route route) {
        node_.require(node_.links().size() == 2, "rod node has the wrong number of links");
        add(node_.links().subspan(route.layer.is_for_rods ? 1 : 0, 1), step_);
    }

    void priority_node(Route route) {
        node_.require(node_.links().size() > kPrioritySets, "priority node has no children");
        for (const PriorityEnd end : {kHighEnd, kLowEnd}) {
            if (!route.skip_priority_sets && clears_cut_offs(end)) {
                add(node_.links().subspan(end, 1), step_);
                return;
            }
        }
        add(node_.links().subspan(kPrioritySets), step_);
    }

private:
    void add(std::span<const Link> links, Step next) {
        Box box = box_;
        box.clip(kZ, next.z_lo, next.z_hi);
        for (const Link& link : links) {
            if (!link.reaches(box)) continue;
            next.link = {link.box, node_.follow(link)};
            out_.push_back(next);
        }
    }

    Step within(Key lo, Key hi) const {
        Step next = step_;
        next.z_lo = lo;
        next.z_hi = hi;
        return next;
    }

    void add_own_tree(Key lo, Key hi) {
        Step next = within(lo, hi);
        next.first_slab = static_cast<uint8_t>(slab_of(lo, node_.keys()));
        next.last_slab = static_cast<uint8_t>(slab_of(hi, node_.keys()));
        add(node_.links().first(1), next);
    }

    void add_slabs(Key lo, Key hi) {
        Step next = within(lo, hi);
        next.layer.z_level++;
        add(node_.links().subspan(1), next);
    }

    // The three parts are disjoint ranges of keys, so ties between slabs are reported once.
    void split_at_whole_slabs(Key lo, Key hi) {
        const std::span<const Key> starts = node_.keys();
        const auto first = std::lower_bound(starts.begin(), starts.end(), lo);
        const auto last = std::upper_bound(starts.begin(), starts.end(), hi);
        const bool open_below = lo <= step_.link.box.lo[kZ];
        const bool open_above = hi >= step_.link.box.hi[kZ];
        if (first >= last && !(open_below && open_above)) {
            add_slabs(lo, hi);
            return;
        }
        const Key whole_lo = open_below ? lo : std::clamp(*first, lo, hi);
        const Key whole_end = open_above ? hi : std::clamp(last[-1], whole_lo, hi);
        if (lo < whole_lo) add_slabs(lo, whole_lo - 1);
        if (open_above) {
            add_own_tree(whole_lo, hi);
            return;
        }
        if (whole_lo < whole_end) add_own_tree(whole_lo, whole_end - 1);
        add_slabs(whole_end, hi);
    }

    bool clears_cut_offs(PriorityEnd end) const {
        const size_t slabs = node_.keys().size() / kPrioritySets;
        if (slabs == 0) return false;
        node_.require(step_.last_slab < slabs, "priority node has too few cut-offs");
        const Key bound = priority_of(end == kHighEnd ? box_.lo[kY] : box_.hi[kY], end);
        for (size_t slab = step_.first_slab; slab <= step_.last_slab; slab++) {
            if (bound <= priority_of(node_.keys()[end * slabs + slab], end)) return false;
        }
        return true;
    }

    const TreeNode& node_;
    const Step& step_;
    Box box_;
    Vec<Step>& out_;
};

}  // namespace

AxisShares shares_of(const RunHeaderPage& run, const Box& query) {
    AxisShares shares;
    for (int axis = 0; axis < kAxes; axis++) {
        shares[axis] = run.quantiles(axis).share(query.lo[axis], query.hi[axis]);
    }
    return shares;
}

double estimate_matches(const RunHeaderPage& run, const AxisShares& query) {
    return static_cast<double>(run.header().entries) * query[kX] * query[kY] * query[kZ];
}

// A row that is looked up, or fetched in vain, costs about as much as a page.
size_t rank_routes(const RunHeaderPage& run, const AxisShares& query, double lookups,
                   RankedRoute (&out)[kMaxLayers]) {
    const RunHeader& header = run.header();
    size_t count = 0;
    for (size_t i = 0; i < run.layers().size(); i++) {
        const LayerShape& shape = run.layers()[i];
        if (shape.pages == 0) continue;
        RankedRoute route = {{Layer::numbered(static_cast<int>(i), header.depth)},
                             expected_data_pages(shape, query)};
        if (header.is_coarse(route.route.layer)) {
            route.cost +=
                lookups + static_cast<double>(header.entries) * expected_extra_share(shape, query);
        }
        size_t position = count++;
        for (; position > 0 && out[position - 1].cost > route.cost; position--) {
            out[position] = out[position - 1];
        }
        out[position] = route;
    }
    return count;
}

size_t rank_routes(const RunHeaderPage& run, const Region& region, bool needs_keys,
                   RankedRoute (&out)[kMaxLayers]) {
    // An outline is followed a stretch at a time, which compact pages suit, however large its box.
    constexpr double kStretches = 8;
    AxisShares shares = shares_of(run, region.box);
    for (int axis = 0; axis < kAxes && region.shape != nullptr; axis++) {
        if ((region.shape->outline_axes() & axis_bit(axis)) != 0) shares[axis] /= kStretches;
    }
    // A shape has the entries on its edge looked up, and takes longer over the cells of the others.
    constexpr double kShareOnEdge = 1.0 / 16;
    const double matches = estimate_matches(run, shares);
    const double on_edge = region.shape != nullptr ? kShareOnEdge * matches : 0;
    // Whoever asks for a single point expects it to be there.
    return rank_routes(run, shares, needs_keys ? 1 + matches : on_edge, out);
}

double estimate_data_pages(const RunHeaderPage& run, const AxisShares& query) {
    double data_pages = run.header().data_pages;
    for (const LayerShape& layer : run.layers()) {
        if (layer.pages == 0) continue;
        data_pages = std::min(data_pages, expected_data_pages(layer, query));
    }
    return data_pages;
}

bool expand_layered_node(const TreeNode& node, const Step& step, Route route, const Query& query,
                         Vec<Step>& out) {
    Expansion expansion(node, step, query, out);
    switch (step.link.to.kind) {
        case NodeKind::kLinkList:
            expansion.small_set();
            break;
        case NodeKind::kLayeredPriorityNode:
            expansion.priority_node(route);
            break;
        case NodeKind::kLayeredZNode:
            expansion.z_node(route);
            break;
        case NodeKind::kLayeredYNode:
            expansion.y_node(route);
            break;
        case NodeKind::kLayeredRodNode:
            expansion.rod_node(route);
            break;
        default:
            return false;
    }
    return true;
}

}  // namespace range3d
