#include "core/guarantee/guided_set_check.h"

#include "core/guarantee/dominance_lists.h"
#include "core/guarantee/reduction.h"

namespace range3d {
namespace {

constexpr size_t kMostEntries = kMaxPageEntries * kMaxSlabs * kMaxSlabs;

void read_list(Audit& audit, const Link& link, PageId parent, Vec<MarkedEntry>& out) {
    if (link.to.kind == NodeKind::kDataPage) {
        const std::span<const Entry> entries = audit.read_data_page(link, parent, kNoLayer);
        for (size_t i = 0; i < entries.size(); i++) out.push_back({entries[i], audit.is_live(i)});
        audit.require(out.size() <= kMostEntries, parent, "small set has too many entries");
    } else if (link.to.kind != NodeKind::kNone) {
        audit.require(link.to.kind == NodeKind::kLinkList, parent,
                      "list leads to another kind of node");
        NodeCopy node = audit.read_node(link, parent);
        for (const Link& child : node.links) read_list(audit, child, link.to.page, out);
        node.release();
    }
}

// Moves the entries within the box to the front.
std::span<MarkedEntry> within(const Box& box, std::span<MarkedEntry> entries) {
    return {entries.begin(),
            std::partition(entries.begin(), entries.end(), [&](const MarkedEntry& marked) {
                return box.axes_cutting(Box::around(marked.entry)) == 0;
            })};
}

EntryDigest digest_of(std::span<const MarkedEntry> entries) {
    EntryDigest digest;
    for (const MarkedEntry& marked : entries) digest.add(marked.digest());
    return digest;
}

class GuideChecker {
public:
    explicit GuideChecker(Audit& audit) : audit_(audit) {}

    // `entries` are those that the guide answers for.
    void check(const Link& guide, PageId parent, std::span<MarkedEntry> entries) {
        Box box = Box::nothing();
        for (const MarkedEntry& marked : entries) box.extend(Box::around(marked.entry));
        audit_.require(box == guide.box, parent, "bounding box does not match a guide's entries");
        if (guide.to.kind == NodeKind::kReduction) {
            check_reduction(guide, parent, entries);
        } else if (guide.to.kind == NodeKind::kBoundary) {
            check_ladder(guide, parent, entries);
        } else if (guide.to.kind != NodeKind::kNone) {
            check_list(guide, parent, entries);
        }
    }

    void release() { listed_.release(); }

private:
    void check_reduction(const Link& link, PageId parent, std::span<MarkedEntry> entries) {
        const PageId page = link.to.page;
        NodeCopy node = audit_.read_node(link, parent);
        const int axis = axis_of_reduction(TreeNode(audit_.source(), link.to));
        audit_.require(node.links[0].box.hi[axis] < node.links[1].box.lo[axis], page,
                       "children overlap at a split");
        const std::span<MarkedEntry> lower = within(node.links[0].box, entries);
        const std::span<MarkedEntry> halves[] = {lower, entries.subspan(lower.size())};
        for (size_t i = 0; i < kReductionLinks; i++) check(node.links[i], page, halves[i % 2]);
        node.release();
    }

    void check_ladder(Link link, PageId parent, std::span<MarkedEntry> entries) {
        Vec<Box> orthants;
        while (link.to.kind != NodeKind::kNone) {
            audit_.require(link.to.kind == NodeKind::kBoundary, parent,
                           "boundary leads to another kind of node");
            NodeCopy node = audit_.read_node(link, parent);
            const BoundaryNode boundary(TreeNode(audit_.source(), link.to));
            orthants.resize(boundary.corners());
            for (size_t i = 0; i < orthants.size(); i++) orthants[i] = boundary.orthant(i);

            parent = link.to.page;
            for (size_t i = 0; i < orthants.size(); i++) {
                check_list(node.links[1 + i], parent, within(orthants[i], entries));
            }
            link = node.links[0];
            node.release();
        }
        orthants.release();
    }

    void check_list(const Link& list, PageId parent, std::span<const MarkedEntry> entries) {
        listed_.clear();
        read_list(audit_, list, parent, listed_);
        audit_.require_same(digest_of(entries), digest_of(listed_.span()), parent,
                            "dominance list does not hold the entries that dominate its corner",
                            "dominance list differs from its small set in which entries are dead");
    }

    Audit& audit_;
    Vec<MarkedEntry> listed_;
};

}  // namespace

void check_guided_set(Audit& audit, const Link& link, PageId parent, Vec<MarkedEntry>& entries) {
    entries.clear();
    if (link.to.kind != NodeKind::kGuidedSet) {
        read_list(audit, link, parent, entries);
        return;
    }
    NodeCopy node = audit.read_node(link, parent);
    audit.require(node.links.size() == 2, link.to.page, "guided set has the wrong number of links");
    read_list(audit, node.links[0], link.to.page, entries);
    GuideChecker guide(audit);
    guide.check(node.links[1], link.to.page, entries.span());
    guide.release();
    node.release();
}

}  // namespace range3d
