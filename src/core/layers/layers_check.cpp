#include "core/layers/layers_check.h"

#include "core/layers/key_lookup.h"
#include "core/layers/layered_priority_tree.h"

namespace range3d {
namespace {

// What a priority set must hold: the entries below its node that lie beyond their slab's cut-off.
struct PrioritySetCheck {
    PriorityEnd end;
    const Key* cut_offs;
    EntryDigest beyond;
};

class LayersChecker final : public KeyFinder {
public:
    explicit LayersChecker(Audit& audit) : audit_(audit) {}

    // `parent` is the page that holds the link.
    EntryDigest check(const Link& link, PageId parent, Layer layer) {
        if (link.to.kind == NodeKind::kNone) {
            require(link.box == Box::nothing(), parent, "link has a box but leads nowhere");
            return {};
        }
        if (link.to.kind != NodeKind::kDataPage) return check_node(link, parent, layer);
        const uint8_t number = layer.number(audit_.header().depth);
        layer_pages_[number]++;
        const RunHeader& header = audit_.header();
        // The digests leave extras out, so each copy of those is compared with the main layer's.
        const bool looks_up =
            audit_.has_extras() ? layer != header.main_layer() : header.is_coarse(layer);
        return check_data_page(link, parent, number, looks_up ? this : nullptr,
                               priority_sets_.span());
    }

    void find_keys(PageId id, const DataPage& page, std::span<Entry> entries,
                   ExtraList& extras) override {
        require(page.knots_ascend(), id, "knots of a coarse column are out of order");
        decoded_.clear();
        decoded_.append(entries);
        const std::span<const bool> is_missing =
            lookup_.complete(audit_.source(), audit_.header(), page, entries, extras);
        const DataPage again(audit_.source(), id);
        for (size_t i = 0; i < entries.size(); i++) {
            require(!is_missing[i], id, "layers hold different entries");
            require(
                again.count() > 0 && again.stands_for(decoded_[i], entries[i]) &&
                    again.extras_stand_for(static_cast<uint16_t>(i), extras.of(entries[i]).data()),
                id, "code does not match the exact key");
        }
    }

    void check_page_counts(PageId header, const LayerShape* shapes) const {
        for (int i = 0; i < kMaxLayers; i++) {
            require(layer_pages_[i] == shapes[i].pages, header,
                    "run header has the wrong count of pages for a layer");
        }
    }

private:
    void require(bool condition, PageId page, const char* problem) const {
        audit_.require(condition, page, problem);
    }

    EntryDigest check_data_page(const Link& link, PageId parent, uint8_t layer, KeyFinder* finder,
                                std::span<PrioritySetCheck> sets) {
        const std::span<const Entry> entries = audit_.read_data_page(link, parent, layer, finder);
        EntryDigest digest;
        for (size_t i = 0; i < entries.size(); i++) {
            const Entry& entry = entries[i];
            const EntryDigest one(entry, audit_.is_live(i));
            digest.add(one);
            const size_t slab = sets.empty() ? 0 : slab_of(entry.key[kZ], slab_starts_);
            for (PrioritySetCheck& set : sets) {
                if (priority_of(entry.key[kY], set.end) >
                    priority_of(set.cut_offs[slab], set.end)) {
                    set.beyond.add(one);
                }
            }
            if (layer == 0 && one.live.count > 0)
                audit_.visitor().visit_entry(entry, audit_.extras_of(i));
        }
        return digest;
    }

    EntryDigest check_node(const Link& link, PageId parent, Layer layer) {
        const PageId page = link.to.page;
        auto [links, keys] = audit_.read_node(link, parent);
        EntryDigest digest;
        if (link.to.kind == NodeKind::kLinkList) {
            digest = check_children(links.span(), page, layer);
        } else if (link.to.kind == NodeKind::kLayeredPriorityNode) {
            digest = check_priority_node(links.span(), keys.span(), page, layer);
        } else if (link.to.kind == NodeKind::kLayeredRodNode) {
            digest = check_rod_node(links.span(), page, layer);
        } else {
            require(
                link.to.kind == NodeKind::kLayeredYNode || link.to.kind == NodeKind::kLayeredZNode,
                page, "node is of an unknown kind");
            const int axis = link.to.kind == NodeKind::kLayeredYNode ? kY : kZ;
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

    EntryDigest check_rod_node(std::span<const Link> links, PageId page, Layer layer) {
        require(links.size() == 2 && layer == Layer{1, 1} && priority_sets_.empty(), page,
                "rod node is out of place");
        const EntryDigest own = check(links[0], page, layer);
        require_same_layers(own, check(links[1], page, Layer::for_rods()), page);
        return own;
    }

    void require_same_layers(const EntryDigest& a, const EntryDigest& b, PageId page) const {
        audit_.require_same(a, b, page, "layers hold different entries",
                            "layers differ in which entries are dead");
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
        require(layer.y_level + layer.z_level < audit_.header().depth && !layer.is_for_rods &&
                    priority_sets_.empty(),
                page, "range tree is deeper than its run");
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
        require_same_layers(own, check_children(children, page, layer), page);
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
                check_data_page(links[end], page, kNoLayer, audit_.has_extras() ? this : nullptr,
                                {&found, 1});
            }
            audit_.require_same(expected.beyond, found.beyond, page,
                                "priority set does not hold the entries beyond its cut-offs",
                                "priority set differs from its layer in which entries are dead");
        }
        return digest;
    }

    Audit& audit_;
    KeyLookup lookup_;
    Vec<Entry> decoded_;
    uint32_t layer_pages_[kMaxLayers] = {};
    std::span<const Key> slab_starts_;     // of the z-node whose priority search tree is open
    Vec<PrioritySetCheck> priority_sets_;  // of the nodes above
};

}  // namespace

EntryDigest check_layers(Audit& audit, PageId header, const LayerShape (&shapes)[kMaxLayers]) {
    LayersChecker checker(audit);
    const EntryDigest digest = checker.check(audit.header().root, header, {});
    checker.check_page_counts(header, shapes);
    return digest;
}

}  // namespace range3d
