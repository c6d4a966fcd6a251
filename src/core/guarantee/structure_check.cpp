#include "core/guarantee/structure_check.h"

#include "core/guarantee/guaranteed_priority_tree.h"
#include "core/guarantee/guaranteed_range_tree.h"
#include "core/guarantee/guided_set_check.h"
#include "core/guarantee/reduction.h"
#include "core/guarantee/value_classes.h"

namespace range3d {
namespace {

constexpr const char* kOtherEntries = "parts of the guaranteed structure hold different entries";
constexpr const char* kOtherMarks =
    "parts of the guaranteed structure differ in which entries are dead";

class StructureChecker {
public:
    explicit StructureChecker(Audit& audit) : audit_(audit) {}

    EntryDigest check(const Link& link, PageId parent) {
        const NodeKind kind = link.to.kind;
        if (kind != NodeKind::kValueClasses && kind != NodeKind::kReduction &&
            kind != NodeKind::kGuaranteedZNode) {
            return check_small_set(link, parent);
        }
        NodeCopy copy = audit_.read_node(link, parent);
        const TreeNode node(audit_.source(), link.to);
        const PageId page = link.to.page;
        EntryDigest digest;
        if (kind == NodeKind::kValueClasses) {
            digest = check_value_classes(copy, axis_of_value_classes(node), page);
        } else if (kind == NodeKind::kReduction) {
            digest = check_reduction(copy, axis_of_reduction(node), page);
        } else {
            digest = check_z_node(copy, slabs_of_guaranteed_z_node(node), page);
        }
        copy.release();
        return digest;
    }

private:
    // A step down a priority search tree.
    struct Descent {
        CutOffTable table;
        size_t child;
        PageId page;
    };

    EntryDigest check_small_set(const Link& link, PageId parent) {
        audit_.require(link.to.kind != NodeKind::kNone || link.box == Box::nothing(), parent,
                       "link has a box but leads nowhere");
        check_guided_set(audit_, link, parent, entries_);
        EntryDigest digest;
        for (const MarkedEntry& marked : entries_) {
            audit_.require(value_class_.matches(marked.entry), parent,
                           "entry is among the wrong class of values");
            digest.add(marked.digest());
        }
        return digest;
    }

    EntryDigest check_value_classes(const NodeCopy& node, int axis, PageId page) {
        const Query outer = value_class_;
        EntryDigest digest;
        for (size_t i = 0; i < kValueClasses; i++) {
            (i == kNulls ? value_class_.must_be_null : value_class_.must_have_value) |=
                axis_bit(axis);
            digest.add(check(node.links[i], page));
            value_class_ = outer;
        }
        return digest;
    }

    EntryDigest check_reduction(const NodeCopy& node, int axis, PageId page) {
        audit_.require(node.links[0].box.hi[axis] < node.links[1].box.lo[axis], page,
                       "children overlap at a split");
        EntryDigest digest;
        for (size_t half = 0; half < 2; half++) {
            const EntryDigest side = check(node.links[half], page);
            audit_.require_same(side, check(node.links[2 + half], page), page, kOtherEntries,
                                kOtherMarks);
            digest.add(side);
        }
        return digest;
    }

    EntryDigest check_z_node(const NodeCopy& node, size_t slabs, PageId page) {
        for (size_t i = 1; i < node.keys.size(); i++) {
            audit_.require(
                i % 2 == 0 ? node.keys[i - 1] < node.keys[i] : node.keys[i - 1] <= node.keys[i],
                page, "slabs are out of order");
        }
        Vec<EntryDigest> in_slab;
        in_slab.assign(slabs, {});
        check_priority_search_tree(node.links[0], page, node.keys.span(), in_slab.span());

        EntryDigest digest;
        for (size_t slab = 0; slab < slabs; slab++) {
            const EntryDigest child = check(node.links[1 + slab], page);
            const bool is_never_cut = node.keys[2 * slab] == node.keys[2 * slab + 1];
            audit_.require_same(is_never_cut ? EntryDigest() : in_slab[slab], child, page,
                                kOtherEntries, kOtherMarks);
            digest.add(in_slab[slab]);
        }
        in_slab.release();
        return digest;
    }

    void check_priority_search_tree(const Link& link, PageId parent, std::span<const Key> ranges,
                                    std::span<EntryDigest> in_slab) {
        if (link.to.kind != NodeKind::kGuaranteedPriorityNode) {
            check_small_set(link, parent);
            for (const MarkedEntry& marked : entries_) {
                in_slab[check_placement(marked.entry, parent, ranges)].add(marked.digest());
            }
            return;
        }
        const PageId page = link.to.page;
        NodeCopy node = audit_.read_node(link, parent);
        const CutOffTable table =
            CutOffTable(TreeNode(audit_.source(), link.to)).over(node.keys.span());
        audit_.require(table.slabs() == in_slab.size(), page,
                       "priority node has the wrong number of cut-offs");
        check_priority_search_tree(node.links[0], page, ranges, in_slab);
        for (size_t child = 0; child + 1 < node.links.size(); child++) {
            descents_.push_back({table, child, page});
            check_priority_search_tree(node.links[1 + child], page, ranges, in_slab);
            descents_.pop_back();
        }
        node.release();
    }

    // Returns the entry's slab.
    size_t check_placement(const Entry& entry, PageId page, std::span<const Key> ranges) const {
        size_t slab = 0;
        while (2 * slab < ranges.size() && ranges[2 * slab + 1] < entry.key[kZ]) slab++;
        audit_.require(2 * slab < ranges.size() && ranges[2 * slab] <= entry.key[kZ], page,
                       "entry lies in no slab");
        for (const Descent& descent : descents_) {
            audit_.require(descent.table.admits(descent.child, slab, Box::around(entry)),
                           descent.page, "entry lies beyond the cut-off above it");
        }
        return slab;
    }

    Audit& audit_;
    Query value_class_;
    Vec<Descent> descents_;
    Vec<MarkedEntry> entries_;  // of the last small set
};

}  // namespace

EntryDigest check_guaranteed_structure(Audit& audit, PageId header) {
    return StructureChecker(audit).check({audit.header().root.box, audit.header().guaranteed_root},
                                         header);
}

}  // namespace range3d
