#include "core/shapes/edge_tree.h"

namespace range3d {
namespace {

constexpr Rectangle kNowhere = {{HUGE_VAL, -HUGE_VAL}, {HUGE_VAL, -HUGE_VAL}};

// Work on fewer edges or chains than this takes no time to speak of.
constexpr size_t kUninterrupted = 1024;

void extend(Rectangle& box, const Rectangle& other) {
    box = {{std::min(box.x.lo, other.x.lo), std::max(box.x.hi, other.x.hi)},
           {std::min(box.y.lo, other.y.lo), std::max(box.y.hi, other.y.hi)}};
}

// Puts the half with the lesser middles first, on the axis along which the middles spread most.
void halve(std::span<EdgeTree::Node> nodes) {
    const auto x_of = [](const EdgeTree::Node& node) { return node.box.x.lo + node.box.x.hi; };
    const auto y_of = [](const EdgeTree::Node& node) { return node.box.y.lo + node.box.y.hi; };
    Rectangle spread = kNowhere;
    for (const EdgeTree::Node& node : nodes)
        extend(spread, {{x_of(node), x_of(node)}, {y_of(node), y_of(node)}});
    const bool is_wide = spread.x.hi - spread.x.lo > spread.y.hi - spread.y.lo;
    std::ranges::nth_element(
        nodes, nodes.begin() + nodes.size() / 2, {},
        [&](const EdgeTree::Node& node) { return is_wide ? x_of(node) : y_of(node); });
}

}  // namespace

uint32_t EdgeTree::add_nodes(size_t count) {
    nodes_.resize(nodes_.size() + count);
    return static_cast<uint32_t>(nodes_.size() - count);
}

EdgeTree::Node EdgeTree::with_children(Node node, uint32_t first, uint32_t count) const {
    node.first_child = first;
    node.child_count = count;
    for (const Node& child : children_of(node)) extend(node.box, child.box);
    return node;
}

void EdgeTree::end_chain() {
    if (nodes_.empty()) add_nodes(1);  // the root's place
    const uint32_t first = chains_.empty() ? 0 : chains_.back().last_vertex + 1;
    chains_.push_back(build_part(static_cast<uint32_t>(chains_.size()), first,
                                 static_cast<uint32_t>(vertices_.size() - 1)));
}

EdgeTree::Node EdgeTree::build_part(uint32_t chain, uint32_t first_vertex, uint32_t last_vertex) {
    Node node = {kNowhere, 0, 0, chain, first_vertex, last_vertex};
    const uint64_t edges = last_vertex - first_vertex;
    if (edges <= kLeafEdges) {
        for (const auto [x, y] : vertices_of(node)) extend(node.box, {{x, x}, {y, y}});
        return node;
    }
    if (edges > kUninterrupted) host::check_interrupts();
    const auto count =
        static_cast<uint32_t>(std::min<uint64_t>(kFanOut, (edges - 1) / kLeafEdges + 1));
    const auto start_of = [&](uint32_t part) {
        return first_vertex + static_cast<uint32_t>(edges * part / count);
    };
    const uint32_t first = add_nodes(count);
    for (uint32_t i = 0; i < count; i++) {
        const Node child = build_part(chain, start_of(i), start_of(i + 1));
        nodes_[first + i] = child;
    }
    return with_children(node, first, count);
}

EdgeTree::Node EdgeTree::build_group(std::span<Node> chains) {
    if (chains.size() == 1) return chains[0];
    if (chains.size() > kUninterrupted) host::check_interrupts();
    halve(chains);
    const size_t half = chains.size() / 2;
    const Node children[] = {build_group(chains.first(half)), build_group(chains.subspan(half))};
    const uint32_t first = add_nodes(2);
    std::ranges::copy(children, &nodes_[first]);
    return with_children({kNowhere, 0, 0, kNoChain, 0, 0}, first, 2);
}

void EdgeTree::build() {
    const Node root = build_group(chains_.span());
    nodes_[0] = root;
    chains_.release();
}

}  // namespace range3d
