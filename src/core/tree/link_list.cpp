#include "core/tree/link_list.h"

namespace range3d {

size_t max_links(const BuildContext& context) {
    return (context.page_words() - node_words(0, 0)) / words_of<Link>();
}

Link link_together(BuildContext& context, Vec<Link>& links) {
    if (links.empty()) return {};
    const size_t most = max_links(context);
    do {
        size_t nodes = 0;
        for (size_t first = 0; first < links.size(); first += most) {
            const size_t count = std::min(most, links.size() - first);
            links[nodes++] = context.directory().add(NodeKind::kLinkList, {&links[first], count});
        }
        links.resize(nodes);
    } while (links.size() > 1);
    return links[0];
}

}  // namespace range3d
