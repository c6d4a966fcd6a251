#include "core/format/directory.h"

namespace range3d {

static_assert(sizeof(Link) == 56 && sizeof(NodeHeader) == 8,
              "the stored format must not change by accident");

TreeNode::TreeNode(PageSource& source, NodeRef ref) : source_(source), ref_(ref) {
    const std::span<const Word> page = source.read(ref.page, PageKind::kDirectory);
    if (page.empty()) return;

    require(ref.offset < page.size(), "link points past the end of a directory page");
    const Word* words = page.data() + ref.offset;
    const auto* header = reinterpret_cast<const NodeHeader*>(words);
    require(header->kind == ref.kind && header->height == ref.height,
            "node does not match the link that leads to it");
    require(
        header->links > 0 && ref.offset + node_words(header->links, header->keys) <= page.size(),
        "node has an invalid size");
    links_ = {reinterpret_cast<const Link*>(words + node_words(0, 0)), header->links};
    keys_ = {words + node_words(header->links, 0), header->keys};
}

Link DirectoryWriter::add(NodeKind kind, std::span<const Link> links, std::span<const Key> keys) {
    if (words_.size() + node_words(links.size(), keys.size()) > sink_.page_words()) flush();
    if (words_.empty()) page_ = sink_.allocate();

    Link parent;
    parent.to = {page_, static_cast<uint16_t>(words_.size()), kind, 1};
    for (const Link& link : links) {
        parent.box.extend(link.box);
        parent.to.height = std::max<uint8_t>(parent.to.height, link.to.height + 1);
    }
    const NodeHeader header = {static_cast<uint16_t>(links.size()),
                               static_cast<uint16_t>(keys.size()), kind, parent.to.height, 0};
    words_.push_back(std::bit_cast<Word>(header));
    words_.append({reinterpret_cast<const Word*>(links.data()), words_of<Link>(links.size())});
    words_.append(keys);
    nodes_++;
    return parent;
}

void DirectoryWriter::flush() {
    if (words_.empty()) return;
    sink_.write(page_, PageKind::kDirectory, words_.span());
    words_.clear();
}

}  // namespace range3d
