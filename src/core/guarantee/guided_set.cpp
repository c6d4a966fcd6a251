#include "core/guarantee/guided_set.h"

#include "core/guarantee/boundary.h"
#include "core/guarantee/dominance_lists.h"
#include "core/guarantee/page_list.h"
#include "core/guarantee/reduction.h"
#include "core/tree/link_list.h"

namespace range3d {
namespace {

Link build_guide(GuaranteeContext& context, EntrySet& set, const Box& box, Sides shape,
                 std::span<const Link> own_pages);

bool needs_no_guide(const Box& box, std::span<const Link> own_pages) {
    return count_overlapping(own_pages, box) <= kFirstAllowance;
}

bool fits_one_list(const GuaranteeContext& context, const EntrySet& set) {
    return set.count() <= kBoundaryThickness * context.block;
}

class GuideReduction final : public ReductionBuilder {
public:
    GuideReduction(GuaranteeContext& context, Sides shape, std::span<const Link> own_pages)
        : ReductionBuilder(context, std::countr_zero(shape.two_sided), shape), pages_(own_pages) {}

private:
    bool is_leaf(const EntrySet& set, const Box& box) const override {
        return needs_no_guide(box, pages_) || fits_one_list(context_, set);
    }
    Link build_leaf(EntrySet& set, const Box& box, Sides shape) override {
        return build_guide(context_, set, box, shape, pages_);
    }
    Link build_side(EntrySet& set, const Box& box, Sides shape) override {
        return build_guide(context_, set, box, shape, pages_);
    }

    std::span<const Link> pages_;
};

Link build_guide(GuaranteeContext& context, EntrySet& set, const Box& box, Sides shape,
                 std::span<const Link> own_pages) {
    if (needs_no_guide(box, own_pages)) return {box, {}};
    if (fits_one_list(context, set)) return write_page_list(context, set.entries());
    if (shape.two_sided != 0) return GuideReduction(context, shape, own_pages).build(set, box);
    return build_dominance_lists(context, set.entries(), box, shape, own_pages);
}

// Works at the end of the steps: first come the own pages that the query reaches, then the pages
// that the guide proposes in their place.
class GuidedSearch {
public:
    GuidedSearch(PageSource& source, Vec<Step>& out)
        : source_(source), out_(out), first_own_(out.size()) {}

    void run(const Link& own_pages, const Link& guide, const Box& query) {
        add_list(own_pages, query);
        end_own_ = out_.size();
        if (end_own_ - first_own_ <= kFirstAllowance) return;

        follow(guide, query);
        const size_t proposed = out_.size() - end_own_;
        if (proposed >= end_own_ - first_own_) {
            out_.resize(end_own_);
            return;
        }
        std::copy(out_.begin() + end_own_, out_.end(), out_.begin() + first_own_);
        out_.resize(first_own_ + proposed);
    }

private:
    // Far above what a sound set needs. Damaged links could branch without end.
    static constexpr size_t kMaxWork = size_t{1} << 16;

    void spend(PageId page) {
        if (++work_ > kMaxWork) source_.report_damage(page, "nodes do not form a tree");
    }

    void follow(const Link& guide, Box part) {
        part.intersect(guide.box);
        if (part.empty()) return;
        const auto own = static_cast<size_t>(
            std::count_if(out_.begin() + first_own_, out_.begin() + end_own_,
                          [&](const Step& step) { return step.link.box.overlaps(part); }));
        if (guide.to.kind == NodeKind::kNone || own <= kFirstAllowance) {
            add_own_pages(part);
        } else if (guide.to.kind == NodeKind::kBoundary) {
            climb_ladder(guide.to, part, own);
        } else if (guide.to.kind == NodeKind::kReduction) {
            spend(guide.to.page);
            const TreeNode node(source_, guide.to);
            if (node.links().empty()) return;
            Link halves[2];
            const size_t count = follow_reduction(node, part, halves);
            for (size_t i = 0; i < count; i++) follow(halves[i], part);
        } else {
            add_list(guide, part);
        }
    }

    void climb_ladder(NodeRef ref, const Box& part, size_t own) {
        while (ref.kind != NodeKind::kNone) {
            spend(ref.page);
            const TreeNode node(source_, ref);
            if (node.links().empty()) return;
            node.require(ref.kind == NodeKind::kBoundary, "boundary leads to another kind of node");
            const BoundaryNode boundary(node);
            if (own <= boundary.allowance()) break;
            for (size_t corner = 0; corner < boundary.corners(); corner++) {
                if (boundary.orthant(corner).axes_cutting(part) != 0) continue;
                const Link& list = boundary.list(corner);
                add_list({list.box, node.follow(list)}, part);
                return;
            }
            ref = node.follow(boundary.next());
        }
        add_own_pages(part);
    }

    void add_own_pages(const Box& part) {
        for (size_t i = first_own_; i < end_own_; i++) {
            if (out_[i].link.box.overlaps(part)) add(out_[i], part);
        }
    }

    void add_list(const Link& list, const Box& part) {
        size_t next = out_.size();
        add_reached(list, part);
        while (next < out_.size()) {
            const NodeRef ref = out_[next].link.to;
            if (ref.kind == NodeKind::kDataPage) {
                next++;
                continue;
            }
            out_[next] = out_.back();
            out_.pop_back();
            const TreeNode node(source_, ref);
            node.require(ref.kind == NodeKind::kLinkList, "list leads to another kind of node");
            for (const Link& link : node.links()) add_reached({link.box, node.follow(link)}, part);
        }
    }

    void add_reached(const Link& link, const Box& part) {
        Step step;
        step.link = link;
        if (link.reaches(part)) add(step, part);
    }

    void add(Step step, const Box& part) {
        spend(step.link.to.page);
        step.trim_to(part);
        out_.push_back(step);
    }

    PageSource& source_;
    Vec<Step>& out_;
    size_t first_own_;
    size_t end_own_ = 0;
    size_t work_ = 0;
};

}  // namespace

Link build_guided_set(GuaranteeContext& context, std::span<Entry> entries, Sides shape) {
    if (entries.empty()) return {};
    Vec<Link> pages;
    write_list_pages(context, entries, pages);
    EntrySet set(entries);
    const Link guide = build_guide(context, set, set.bounding_box(), shape, pages.span());
    const Link links[] = {link_together(context.run, pages), guide};
    pages.release();
    if (guide.to.kind == NodeKind::kNone) return links[0];
    return context.run.directory().add(NodeKind::kGuidedSet, links);
}

// A small set can exceed the least workspace.
Link build_guided_set(GuaranteeContext& context, EntrySet& set, Sides shape) {
    if (set.in_memory()) return build_guided_set(context, set.entries(), shape);
    Vec<Entry> entries;
    entries.reserve(set.count());
    set.for_each([&](const Entry& entry) { entries.push_back(entry); });
    const Link link = build_guided_set(context, entries.span(), shape);
    entries.release();
    return link;
}

void search_guided_set(PageSource& source, const TreeNode& node, const Box& query, Vec<Step>& out) {
    const std::span<const Link> links = node.links();
    node.require(links.size() == 2, "guided set has the wrong number of links");
    const Link own_pages = {links[0].box, node.follow(links[0])};
    const Link guide = {links[1].box, node.follow(links[1])};
    GuidedSearch(source, out).run(own_pages, guide, query);
}

}  // namespace range3d
