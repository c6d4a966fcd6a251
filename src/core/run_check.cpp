#include "core/run_check.h"

#include "core/entry_digest.h"
#include "core/priority_tree.h"

namespace range3d {
namespace {

// What a priority set must hold: the entries below its node that lie beyond their slab's cut-off.
struct PrioritySetCheck {
    PriorityEnd end;
    const Key* cut_offs;
    EntryDigest beyond;
};

class RunChecker {
public:
    RunChecker(PageSource& source, const RunHeader& header, DeadMarks marks, RunVisitor& visitor)
        : source_(source), header_(header), marks_(marks), visitor_(visitor) {}

    // `parent` is the page that holds the link.
    EntryDigest check(const Link& link, PageId parent, Layer layer) {
        if (link.to.kind == NodeKind::kNone) {
            require(link.box == Box::nothing(), parent, "link has a box but leads nowhere");
            return {};
        }
        if (link.to.kind != NodeKind::kDataPage) return check_node(link, parent, layer);
        layer_pages_[layer.number()]++;
        return check_data_page(link, parent, layer.number(), priority_sets_.span());
    }

    void check_totals(PageId header, const LayerShape* shapes) const {
        require(nodes_ == header_.nodes && data_pages_ == header_.data_pages, header,
                "run header has the wrong count of nodes or pages");
        for (int i = 0; i < kMaxLayers; i++) {
            require(layer_pages_[i] == shapes[i].pages, header,
                    "run header has the wrong count of pages for a layer");
        }
    }

private:
    void require(bool condition, PageId page, const char* problem) const {
        if (!condition) source_.report_damage(page, problem);
    }

    void require_same(const EntryDigest& a, const EntryDigest& b, PageId page,
                      const char* other_entries, const char* other_marks) const {
        require(a.all == b.all, page, other_entries);
        require(marks_ == DeadMarks::kInFlux || a.live == b.live, page, other_marks);
    }

    EntryDigest check_data_page(const Link& link, PageId parent, uint8_t layer,
                                std::span<PrioritySetCheck> sets) {
        const PageId id = link.to.page;
        require(++data_pages_ <= header_.data_pages, parent, "run has too many data pages");
        const DataPage page(source_, id);
        require(page.layer() == layer, id, "data page belongs to another layer");
        Selection all;
        Selection live;
        page.select_all(all);
        page.select_live(live);
        entries_.clear();
        page.decode(all, Fields::kRowAndKeys, entries_);
        visitor_.visit_page(id, PageKind::kData);

        Box box = Box::nothing();
        EntryDigest digest;
        for (size_t i = 0; i < entries_.size(); i++) {
            const Entry& entry = entries_[i];
            const EntryDigest one(entry, test_bit(live.bitmap, i));
            box.extend(Box::around(entry));
            digest.add(one);
            require(entry.row() <= header_.last_row, id,
                    "entry points past the last row of its run");
            const size_t slab = sets.empty() ? 0 : slab_of(entry.key[kZ], slab_starts_);
            for (PrioritySetCheck& set : sets) {
                if (priority_of(entry.key[kY], set.end) >
                    priority_of(set.cut_offs[slab], set.end)) {
                    set.beyond.add(one);
                }
            }
            if (layer == 0 && one.live.count > 0) visitor_.visit_entry(entry);
        }
        require(box == link.box, id, "bounding box does not match the entries of the page");
        return digest;
    }

    EntryDigest check_node(const Link& link, PageId parent, Layer layer) {
        const PageId page = link.to.page;
        require(++nodes_ <= header_.nodes, parent, "run has too many nodes");
        Vec<Link> links;
        Vec<Key> keys;
        const TreeNode node(source_, link.to);
        links.append(node.links());
        keys.append(node.keys());
        Box box = Box::nothing();
        for (const Link& child : links) {
            node.follow(child);
            box.extend(child.box);
        }
        require(box == link.box, page, "bounding box does not match the children of the node");
        visitor_.visit_page(page, PageKind::kDirectory);

        EntryDigest digest;
        if (link.to.kind == NodeKind::kSmallSet) {
            digest = check_children(links.span(), page, layer);
        } else if (link.to.kind == NodeKind::kPriorityNode) {
            digest = check_priority_node(links.span(), keys.span(), page, layer);
        } else {
            require(link.to.kind == NodeKind::kYNode || link.to.kind == NodeKind::kZNode, page,
                    "node is of an unknown kind");
            const int axis = link.to.kind == NodeKind::kYNode ? kY : kZ;
            digest = check_range_node(axis, links.span(), keys.span(), page, layer);
        }
        links.release();
        keys.release();
        return digest;
    }

    EntryDigest check_children(std::span<const Link> children, PageId page, Layer layer) {
        EntryDigest digest;
        for (const Link& child : children) digest.add(check(child, page, layer));
        return digest;
    }

    void check_split(std::span<const Link> children, int axis, std::span<const Key> starts,
                     PageId page) const {
        Key floor = 0;
        for (size_t i = 0; i < children.size(); i++) {
            if (i > 0 && !starts.empty()) {
                require(floor <= starts[i - 1], page, "slab does not end at its split");
                floor = starts[i - 1];
            }
            if (children[i].to.kind == NodeKind::kNone) continue;
            require(floor <= children[i].box.lo[axis], page, "children overlap at a split");
            floor = children[i].box.hi[axis];
        }
    }

    EntryDigest check_range_node(int axis, std::span<const Link> links, std::span<const Key> starts,
                                 PageId page, Layer layer) {
        require(layer.y_level + layer.z_level < header_.depth && priority_sets_.empty(), page,
                "range tree is deeper than its run");
        require(axis == kY ? starts.empty() && links.size() > 1
                           : links.size() == (starts.empty() ? 1 : starts.size() + 2),
                page, "range tree node has the wrong number of splits");
        const std::span<const Link> children = links.subspan(1);
        check_split(children, axis, starts, page);

        slab_starts_ = starts;
        const EntryDigest own = check(links[0], page, layer);
        slab_starts_ = {};
        if (children.empty()) return own;
        (axis == kY ? layer.y_level : layer.z_level)++;
        require_same(own, check_children(children, page, layer), page,
                     "layers hold different entries", "layers differ in which entries are dead");
        return own;
    }

    EntryDigest check_priority_node(std::span<const Link> links, std::span<const Key> cut_offs,
                                    PageId page, Layer layer) {
        const size_t slabs = slab_starts_.size() + 1;
        require(links.size() > kPrioritySets &&
                    (cut_offs.empty() || cut_offs.size() == kPrioritySets * slabs),
                page, "priority node has the wrong number of links or cut-offs");
        const std::span<const Link> children = links.subspan(kPrioritySets);
        check_split(children, kX, {}, page);
        if (cut_offs.empty()) return check_children(children, page, layer);

        for (const PriorityEnd end : {kHighEnd, kLowEnd}) {
            priority_sets_.push_back({end, &cut_offs[end * slabs], {}});
        }
        const EntryDigest digest = check_children(children, page, layer);
        for (const PriorityEnd end : {kLowEnd, kHighEnd}) {
            const PrioritySetCheck expected = priority_sets_.pop_back();
            PrioritySetCheck found = {end, expected.cut_offs, {}};
            if (links[end].to.kind != NodeKind::kNone) {
                require(links[end].to.kind == NodeKind::kDataPage, page,
                        "priority set is not a data page");
                check_data_page(links[end], page, kNoLayer, {&found, 1});
            }
            require_same(expected.beyond, found.beyond, page,
                         "priority set does not hold the entries beyond its cut-offs",
                         "priority set differs from its layer in which entries are dead");
        }
        return digest;
    }

    PageSource& source_;
    const RunHeader& header_;
    DeadMarks marks_;
    RunVisitor& visitor_;
    uint64_t nodes_ = 0;
    uint64_t data_pages_ = 0;
    uint32_t layer_pages_[kMaxLayers] = {};
    std::span<const Key> slab_starts_;     // of the z-node whose priority search tree is open
    Vec<PrioritySetCheck> priority_sets_;  // of the nodes above
    Vec<Entry> entries_;
};

}  // namespace

RunCounts check_run(PageSource& source, PageId header_page, DeadMarks marks, RunVisitor& visitor) {
    const RunHeaderPage page(source, header_page);
    const RunHeader header = page.header();
    LayerShape shapes[kMaxLayers] = {};
    std::copy(page.layers().begin(), page.layers().end(), shapes);
    visitor.visit_page(header_page, PageKind::kRunHeader);

    RunChecker checker(source, header, marks, visitor);
    const EntryDigest digest = checker.check(header.root, header_page, {});
    checker.check_totals(header_page, shapes);
    if (digest.all.count != header.entries) {
        source.report_damage(header_page, "run header has the wrong count of entries");
    }
    return {digest.all.count, digest.live.count};
}

}  // namespace range3d
