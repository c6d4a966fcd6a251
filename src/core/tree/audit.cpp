#include "core/tree/audit.h"

namespace range3d {

void Audit::require_same(const EntryDigest& a, const EntryDigest& b, PageId page,
                         const char* other_entries, const char* other_marks) const {
    require(a.all == b.all, page, other_entries);
    require(marks_ == DeadMarks::kInFlux || a.live == b.live, page, other_marks);
}

NodeCopy Audit::read_node(const Link& link, PageId parent) {
    host::check_interrupts();
    require(++nodes_ <= header_.nodes, parent, "run has too many nodes");
    const TreeNode node(source_, link.to);
    NodeCopy copy;
    copy.links.append(node.links());
    copy.keys.append(node.keys());
    Box box = Box::nothing();
    for (const Link& child : copy.links) {
        node.follow(child);
        box.extend(child.box);
    }
    require(box == link.box, link.to.page, "bounding box does not match the children of the node");
    visitor_.visit_page(link.to.page, PageKind::kDirectory);
    return copy;
}

std::span<const Entry> Audit::read_data_page(const Link& link, PageId parent, uint8_t layer,
                                             KeyFinder* finder) {
    const PageId id = link.to.page;
    require(++data_pages_ <= header_.data_pages, parent, "run has too many data pages");
    const DataPage page(source_, id);
    require(page.layer() == layer, id, "data page belongs to another layer");
    Selection all;
    page.select_all(all);
    page.select_live(live_);
    numbered_.clear();
    page.decode(all, Fields::kRowAndKeys, numbered_);
    extras_.clear();
    extras_.attach(numbered_.span());
    require(page.extras() < std::max<size_t>(extras_.record_words(), 1), id,
            "data page has more columns than its index");
    if (finder != nullptr && (page.is_coarse() || has_extras())) {
        finder->find_keys(id, page, numbered_.span(), extras_);
    } else {
        require(page.is_complete_for(extras_), id, "page of an exact layer is coarse");
        uint16_t positions[kMaxPageEntries];
        page.decode_extras(all.list(page.count(), positions), numbered_.span(), extras_);
    }
    entries_.clear();
    for (const Entry& entry : numbered_) entries_.push_back(entry.stored());
    visitor_.visit_page(id, PageKind::kData);

    Box box = Box::nothing();
    for (const Entry& entry : entries_) {
        box.extend(Box::around(entry));
        if (layer == 0) patterns_[entry.nulls()]++;
        require(entry.row() <= header_.last_row, id, "entry points past the last row of its run");
    }
    require(box == link.box, id, "bounding box does not match the entries of the page");
    return entries_.span();
}

void Audit::require_all_read(PageId header, const PatternCounts& patterns) const {
    require(nodes_ == header_.nodes && data_pages_ == header_.data_pages, header,
            "run header has the wrong count of nodes or pages");
    require(header_.is_format_2 != 0
                ? patterns == patterns_ && header_.absent_patterns == absent_among(patterns)
                : header_.absent_patterns == 0,
            header, "run header has the wrong counts of NULLs");
}

}  // namespace range3d
