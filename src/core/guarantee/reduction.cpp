#include "core/guarantee/reduction.h"

namespace range3d {

Link ReductionBuilder::build(EntrySet& set, const Box& box) {
    const Link root = build_subtree(set, box, 0).link;
    waiting_.release();
    return root;
}

ReductionBuilder::Subtree ReductionBuilder::build_subtree(EntrySet& set, const Box& box,
                                                          int level) {
    set.load_if_fits();
    if (is_leaf(set, box)) return {build_leaf(set, box, shape_)};
    // With one key on the axis, a query that reaches the set is open on both sides.
    if (box.lo[axis_] == box.hi[axis_]) return {build_side(set, box, shape_.opened_above(axis_))};

    const size_t first_waiting = waiting_.size();
    const Key cut = choose_cut(set, box);
    Split split = set.split_at_keys(axis_, {&cut, 1});
    const Sides sides[] = {shape_.opened_above(axis_), shape_.opened_below(axis_)};
    WaitingNode node;
    bool leads_anywhere = false;
    for (size_t i = 0; i < 2; i++) {
        EntrySet& half = split.parts[i];
        half.load_if_fits();
        const Box half_box = half.bounding_box();
        node.sides[i] = build_side(half, half_box, sides[i]);
        node.subtrees[i] = build_subtree(half, half_box, level + 1);
        leads_anywhere = leads_anywhere || node.sides[i].to.kind != NodeKind::kNone ||
                         node.subtrees[i].link.to.kind != NodeKind::kNone ||
                         node.subtrees[i].waiting != kWritten;
    }
    split.release();
    if (!leads_anywhere) return {{box, {}}};

    waiting_.push_back(node);
    const size_t nodes_per_page = context_.run.page_words() / node_words(kReductionLinks, 1);
    const int levels_per_page = std::max(1, static_cast<int>(std::bit_width(nodes_per_page)));
    if (level % levels_per_page == 0) return {write_waiting(first_waiting)};
    return {{}, waiting_.size() - 1};
}

// Before or after the median's ties, whichever is more even. Two cuts then at least halve the
// entries that do not all share one key.
Key ReductionBuilder::choose_cut(EntrySet& set, const Box& box) const {
    Split split = set.split(axis_, 2, {0, 0});
    const Key median = split.starts[0];
    split.release();
    if (median == box.lo[axis_]) return median + 1;

    uint64_t below = 0;
    uint64_t above = 0;
    set.for_each([&](const Entry& entry) {
        below += entry.key[axis_] < median ? 1 : 0;
        above += entry.key[axis_] > median ? 1 : 0;
    });
    return above > below ? median + 1 : median;
}

Link ReductionBuilder::write_waiting(size_t first) {
    const auto resolve = [&](const Subtree& subtree) {
        return subtree.waiting == kWritten ? subtree.link : waiting_[subtree.waiting].written;
    };
    const Key axis = axis_;
    for (WaitingNode& node : waiting_.span().subspan(first)) {
        const Link links[kReductionLinks] = {node.sides[0], node.sides[1],
                                             resolve(node.subtrees[0]), resolve(node.subtrees[1])};
        node.written = context_.run.directory().add(NodeKind::kReduction, links, {&axis, 1});
    }
    const Link root = waiting_.back().written;
    waiting_.resize(first);
    return root;
}

int axis_of_reduction(const TreeNode& node) {
    node.require(
        node.links().size() == kReductionLinks && node.keys().size() == 1 && node.keys()[0] < kAxes,
        "reduction node has an invalid form");
    return static_cast<int>(node.keys()[0]);
}

size_t follow_reduction(const TreeNode& node, const Box& query, Link (&out)[2]) {
    const int axis = axis_of_reduction(node);
    const std::span<const Link> sides = node.links().first(2);
    const bool spans_split =
        query.lo[axis] <= sides[0].box.hi[axis] && query.hi[axis] >= sides[1].box.lo[axis];
    size_t count = 0;
    for (const Link& link : spans_split ? sides : node.links().last(2)) {
        if (link.box.overlaps(query)) out[count++] = {link.box, node.follow(link)};
    }
    return count;
}

}  // namespace range3d
