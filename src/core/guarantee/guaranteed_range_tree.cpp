#include "core/guarantee/guaranteed_range_tree.h"

#include "core/guarantee/guaranteed_priority_tree.h"
#include "core/guarantee/guided_set.h"
#include "core/guarantee/reduction.h"

namespace range3d {
namespace {

// Cuts at even ranks, moved down to where their key begins. A key that takes several cuts gets a
// slab to itself, so every other slab has less than twice its share.
void choose_slab_starts(EntrySet& set, size_t slabs, Vec<Key>& starts) {
    Split even = set.split(kZ, slabs, {0, 0});
    for (size_t i = 0; i < even.starts.size(); i++) {
        const Key key = even.starts[i];
        const bool repeats = i > 0 && even.starts[i - 1] == key && key != kMaxKey;
        const Key start = repeats ? key + 1 : key;
        if (starts.empty() || starts.back() < start) starts.push_back(start);
    }
    even.release();
}

Link build_z_tree(GuaranteeContext& context, EntrySet& set, Sides shape) {
    set.load_if_fits();
    if (set.count() <= context.small_set_entries()) return build_guided_set(context, set, shape);

    Vec<Key> starts;
    choose_slab_starts(set, context.fanout, starts);
    Split split = set.split_at_keys(kZ, starts.span());
    Vec<Link> links;
    Vec<Key> ranges;
    links.push_back({});
    starts.clear();
    for (EntrySet& slab : split.parts) {
        if (slab.count() == 0) continue;
        slab.load_if_fits();
        const Box box = slab.bounding_box();
        if (!ranges.empty()) starts.push_back(box.lo[kZ]);
        ranges.push_back(box.lo[kZ]);
        ranges.push_back(box.hi[kZ]);
        links.push_back(box.lo[kZ] == box.hi[kZ] ? Link() : build_z_tree(context, slab, shape));
        slab.release();
    }
    split.release();

    links[0] = build_guaranteed_priority_tree(context, set, shape, starts.span());
    const Link link =
        context.run.directory().add(NodeKind::kGuaranteedZNode, links.span(), ranges.span());
    starts.release();
    links.release();
    ranges.release();
    return link;
}

class YReduction final : public ReductionBuilder {
public:
    YReduction(GuaranteeContext& context, Sides shape) : ReductionBuilder(context, kY, shape) {}

private:
    bool is_leaf(const EntrySet& set, const Box& /*box*/) const override {
        return set.count() <= context_.small_set_entries();
    }
    Link build_leaf(EntrySet& set, const Box& /*box*/, Sides shape) override {
        return build_guided_set(context_, set, shape);
    }
    Link build_side(EntrySet& set, const Box& /*box*/, Sides shape) override {
        return build_z_tree(context_, set, shape);
    }
};

}  // namespace

Link build_guaranteed_range_tree(GuaranteeContext& context, EntrySet& set, Sides shape) {
    if (!shape.is_two_sided(kY)) return build_z_tree(context, set, shape);
    return YReduction(context, shape).build(set, set.bounding_box());
}

size_t slabs_of_guaranteed_z_node(const TreeNode& node) {
    const size_t slabs = node.links().size() - 1;
    node.require(slabs > 0 && slabs <= kMaxSlabs && node.keys().size() == 2 * slabs,
                 "z-node has the wrong number of slabs");
    return slabs;
}

void expand_guaranteed_z_node(const TreeNode& node, const Step& step, const Box& query,
                              Vec<Step>& out) {
    const size_t slabs = slabs_of_guaranteed_z_node(node);
    Step whole = step;
    bool any_whole = false;
    for (size_t slab = 0; slab < slabs; slab++) {
        const Key lo = node.keys()[2 * slab];
        const Key hi = node.keys()[2 * slab + 1];
        if (lo < query.lo[kZ] || hi > query.hi[kZ]) {
            step.follow(node, node.links()[1 + slab], query, out);
            continue;
        }
        if (!any_whole) {
            whole.first_slab = static_cast<uint8_t>(slab);
            whole.z_lo = lo;
        }
        whole.last_slab = static_cast<uint8_t>(slab);
        whole.z_hi = hi;
        any_whole = true;
    }
    if (any_whole) whole.follow(node, node.links()[0], query, out);
}

}  // namespace range3d
