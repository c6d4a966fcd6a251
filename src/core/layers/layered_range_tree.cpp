#include "core/layers/layered_range_tree.h"

#include <cmath>

#include "core/layers/layered_priority_tree.h"
#include "core/layers/small_set.h"

namespace range3d {
namespace {

Link build_y_node(BuildContext& context, EntrySet set, Layer layer);
Link build_z_node(BuildContext& context, EntrySet set, Layer layer);

int levels_left(const BuildContext& context, Layer layer) {
    return context.depth() - layer.y_level - layer.z_level;
}

// Even over the levels that remain, so that the last has small sets.
size_t fanout(const BuildContext& context, uint64_t entries, Layer layer) {
    const size_t room = (context.page_words() - node_words(1, 0)) / (words_of<Link>() + 1);
    const double even =
        std::pow(context.small_sets_for(entries), 1.0 / levels_left(context, layer));
    return std::clamp<size_t>(std::lround(even), 2, std::min(room, kMaxParts));
}

size_t slab_count(const BuildContext& context, uint64_t entries, Layer layer) {
    return context.z_is_flat() ? 0 : fanout(context, entries, layer);
}

void build_y_children(BuildContext& context, EntrySet& set, Layer layer, PartRange wanted,
                      Link* children) {
    if (wanted.first == wanted.last) return;
    Split split = set.split(kY, fanout(context, set.count(), layer), wanted);
    layer.y_level++;
    for (size_t i = 0; i < split.parts.size(); i++) {
        if (wanted.contains(i)) children[i] = build_y_node(context, split.parts[i].take(), layer);
    }
    split.release();
}

Link build_slab(BuildContext& context, EntrySet set, Layer layer) {
    if (layer != Layer{1, 1} || set.count() == 0) return build_z_node(context, set, layer);
    set.load_if_fits();
    Split copy = set.split(kY, 1);
    const Link rods = build_small_set(context, copy.parts[0].take(), Layer::for_rods());
    copy.release();
    const Link links[] = {build_z_node(context, set, layer), rods};
    return context.directory().add(NodeKind::kLayeredRodNode, links);
}

std::span<const Key> build_slabs(BuildContext& context, EntrySet& set, Layer layer,
                                 PartRange wanted, Link* children, Key* starts) {
    const size_t slabs = slab_count(context, set.count(), layer);
    if (slabs == 0) return {};
    Split split = set.split(kZ, slabs, wanted);
    std::copy(split.starts.begin(), split.starts.end(), starts);
    layer.z_level++;
    for (size_t i = 0; i < slabs; i++) {
        if (wanted.contains(i)) children[i] = build_slab(context, split.parts[i].take(), layer);
    }
    split.release();
    return {starts, slabs - 1};
}

Link add_node(BuildContext& context, NodeKind kind, const Link& own, std::span<const Link> children,
              const Key* slab_starts = nullptr) {
    Link links[1 + kMaxParts] = {own};
    std::copy(children.begin(), children.end(), links + 1);
    const size_t keys = slab_starts == nullptr || children.empty() ? 0 : children.size() - 1;
    return context.directory().add(kind, {links, 1 + children.size()}, {slab_starts, keys});
}

Link build_z_node(BuildContext& context, EntrySet set, Layer layer) {
    if (levels_left(context, layer) == 0 || set.count() == 0) {
        return build_small_set(context, set, layer);
    }
    set.load_if_fits();
    const size_t slabs = slab_count(context, set.count(), layer);
    Link children[kMaxParts];
    Key starts[kMaxParts];
    const std::span<const Key> slab_starts = build_slabs(context, set, layer, {}, children, starts);
    const Link own = build_layered_priority_tree(context, set, layer, slab_starts);
    return add_node(context, NodeKind::kLayeredZNode, own, {children, slabs}, starts);
}

Link build_y_node(BuildContext& context, EntrySet set, Layer layer) {
    if (levels_left(context, layer) == 0 || set.count() == 0) {
        return build_small_set(context, set, layer);
    }
    set.load_if_fits();
    const size_t count = fanout(context, set.count(), layer);
    Link children[kMaxParts];
    build_y_children(context, set, layer, {}, children);
    const Link own = build_z_node(context, set, layer);
    return add_node(context, NodeKind::kLayeredYNode, own, {children, count});
}

// The root's work, counted in layers, is laid on a line of which each builder takes an equal
// stretch. These are the builder's among `parts` branches that fill [start, start + layers).
PartRange parts_of_share(BuildShare share, int all_layers, int start, int layers, size_t parts) {
    const auto boundary = [&](size_t index) {
        const double point =
            static_cast<double>(index * all_layers) / static_cast<double>(share.count);
        const double fraction = std::clamp((point - start) / std::max(layers, 1), 0.0, 1.0);
        return static_cast<size_t>(std::lround(fraction * static_cast<double>(parts)));
    };
    return {boundary(share.index), boundary(share.index + 1)};
}

}  // namespace

void build_root_branches(BuildContext& context, EntrySet set, BuildShare share, RootBranches& out) {
    out = {};
    const int depth = context.depth();
    if (depth == 0) {
        if (share.index == 0) out.priority_tree = build_small_set(context, set, {});
        return;
    }
    set.load_if_fits();
    const size_t parts = fanout(context, set.count(), {});
    const int z_layers = context.z_is_flat() ? 0 : depth;
    const int y_layers = context.z_is_flat()
                             ? depth
                             : tree_layers_at_depth(depth - 1) + (context.has_rod_layer() ? 1 : 0);
    const int layers = 1 + z_layers + y_layers;

    build_y_children(context, set, {}, parts_of_share(share, layers, 1 + z_layers, y_layers, parts),
                     out.y_children);
    const PartRange slabs = parts_of_share(share, layers, 1, z_layers, parts);
    if (share.index > 0 && slabs.first == slabs.last) return;
    const std::span<const Key> slab_starts =
        build_slabs(context, set, {}, slabs, out.z_children, out.slab_starts);
    if (share.index == 0)
        out.priority_tree = build_layered_priority_tree(context, set, {}, slab_starts);
}

void gather_root_branches(RootBranches& into, const RootBranches& from) {
    for (size_t i = 0; i < kMaxParts; i++) {
        if (from.z_children[i].to.kind != NodeKind::kNone) into.z_children[i] = from.z_children[i];
        if (from.y_children[i].to.kind != NodeKind::kNone) into.y_children[i] = from.y_children[i];
    }
}

Link build_root(BuildContext& context, uint64_t entries, const RootBranches& branches) {
    if (context.depth() == 0) return branches.priority_tree;
    const Link z_root =
        add_node(context, NodeKind::kLayeredZNode, branches.priority_tree,
                 {branches.z_children, slab_count(context, entries, {})}, branches.slab_starts);
    return add_node(context, NodeKind::kLayeredYNode, z_root,
                    {branches.y_children, fanout(context, entries, {})});
}

}  // namespace range3d
