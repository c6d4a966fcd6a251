// A directory page holds many tree nodes, children before their parents.
//
//   | NodeHeader | links | keys |
//
// What the links and keys of each kind of node mean is told where it is built.
#pragma once

#include "core/base/pages.h"
#include "core/base/vec.h"

namespace range3d {

enum class NodeKind : uint8_t {
    kNone = 0,  // a link to nothing, with an empty box
    kDataPage = 1,
    kLinkList = 2,                // tree/link_list.h
    kLayeredPriorityNode = 3,     // layers/layered_priority_tree.h
    kLayeredZNode = 4,            // layers/layered_range_tree.h
    kLayeredYNode = 5,            // layers/layered_range_tree.h
    kValueClasses = 6,            // guarantee/value_classes.h
    kReduction = 7,               // guarantee/reduction.h
    kGuaranteedZNode = 8,         // guarantee/guaranteed_range_tree.h
    kGuaranteedPriorityNode = 9,  // guarantee/guaranteed_priority_tree.h
    kGuidedSet = 10,              // guarantee/guided_set.h
    kBoundary = 11,               // guarantee/dominance_lists.h
    kLayeredRodNode = 12,         // layers/layered_range_tree.h
};

struct NodeRef {
    PageId page = 0;
    uint16_t offset = 0;  // in words
    NodeKind kind = NodeKind::kNone;
    uint8_t height = 0;  // falls along every link, so a damaged link cannot close a cycle
};

struct Link {
    Box box = Box::nothing();  // tight around the entries below, dead ones included
    NodeRef to;

    bool reaches(const Box& query) const {
        return box.overlaps(query) && to.kind != NodeKind::kNone;
    }
};

struct NodeHeader {
    uint16_t links;
    uint16_t keys;
    NodeKind kind;
    uint8_t height;
    uint16_t unused;
};

constexpr size_t node_words(size_t links, size_t keys) {
    return words_of<NodeHeader>() + words_of<Link>(links) + keys;
}

// Valid until the source's next read. It has no links if the run has been taken away.
class TreeNode {
public:
    TreeNode(PageSource& source, NodeRef ref);

    std::span<const Link> links() const { return links_; }
    std::span<const Key> keys() const { return keys_; }

    // Where one of this node's links leads.
    NodeRef follow(const Link& link) const {
        require(link.to.height < ref_.height, "link does not lead down the tree");
        return link.to;
    }

    void require(bool condition, const char* problem) const {
        if (!condition) source_.report_damage(ref_.page, problem);
    }

private:
    PageSource& source_;
    NodeRef ref_;
    std::span<const Link> links_;
    std::span<const Key> keys_;
};

class DirectoryWriter {
public:
    explicit DirectoryWriter(PageSink& sink) : sink_(sink) {}

    // The node must fit a page.
    Link add(NodeKind kind, std::span<const Link> links, std::span<const Key> keys = {});

    // Writes the page being filled.
    void flush();

    uint64_t nodes() const { return nodes_; }

private:
    PageSink& sink_;
    PageId page_ = 0;
    Vec<Word> words_;
    uint64_t nodes_ = 0;
};

}  // namespace range3d
