// An edge tree holds the lines and rings of a figure in the plane, and has a box around every few
// edges. Edges that follow each other lie near each other, so it is built without sorting them.
//
//   groups of chains, as a kd-tree  ->  a chain  ->  quarters of it  ->  up to kLeafEdges edges
#pragma once

#include "core/base/distance.h"
#include "core/base/vec.h"

namespace range3d {

struct Vertex {
    double x;
    double y;
};

class EdgeTree {
public:
    static constexpr uint32_t kFanOut = 4;
    static constexpr uint32_t kLeafEdges = 6;
    static constexpr uint32_t kNoChain = UINT32_MAX;

    struct Node {
        Rectangle box;
        uint32_t first_child;
        uint32_t child_count;  // zero for a leaf
        uint32_t chain;        // numbered as they were added; kNoChain for a group of several
        uint32_t first_vertex;
        uint32_t last_vertex;
    };

    // A chain is the vertices added since the last one ended. It must have at least two.
    void reserve(size_t vertices) { vertices_.reserve(vertices); }
    void add(Vertex vertex) { vertices_.push_back(vertex); }
    void end_chain();

    // Comes after the last chain, and before all that follows. There must be one.
    void build();

    const Node& root() const { return nodes_[0]; }
    std::span<const Node> children_of(const Node& node) const {
        return {nodes_.data() + node.first_child, node.child_count};
    }

    // Of a node within a chain. Each but the last starts an edge.
    std::span<const Vertex> vertices_of(const Node& node) const {
        return {&vertices_[node.first_vertex], node.last_vertex - node.first_vertex + 1};
    }

private:
    uint32_t add_nodes(size_t count);
    Node with_children(Node node, uint32_t first, uint32_t count) const;
    Node build_part(uint32_t chain, uint32_t first_vertex, uint32_t last_vertex);
    Node build_group(std::span<Node> chains);

    Vec<Vertex> vertices_;
    Vec<Node> nodes_;
    Vec<Node> chains_;  // their roots, until the tree is built
};

}  // namespace range3d
