#include "core/guarantee/dominance_lists.h"

#include "core/guarantee/boundary.h"
#include "core/guarantee/page_list.h"

namespace range3d {
namespace {

constexpr size_t kLeadingKeys = 2;

Box orthant_of(const Key* corner, Sides shape) {
    Box box = Box::everything();
    for (int axis = 0; axis < kAxes; axis++) {
        (shape.is_open_below(axis) ? box.hi : box.lo)[axis] = shape.oriented(corner[axis], axis);
    }
    return box;
}

// The entries by their rank on each axis, which makes all coordinates distinct.
class RankSpace {
public:
    RankSpace(std::span<const Entry> entries, Sides shape) : entries_(entries) {
        for (int axis = 0; axis < kAxes; axis++) {
            host::check_interrupts();
            sorted_[axis].resize(entries.size());
            for (uint32_t i = 0; i < entries.size(); i++) {
                sorted_[axis][i] = {shape.oriented(entries[i].key[axis], axis), i};
            }
            std::sort(sorted_[axis].begin(), sorted_[axis].end(),
                      [](const Ranked& a, const Ranked& b) {
                          return a.key != b.key ? a.key < b.key : a.index < b.index;
                      });
        }
        Vec<uint32_t> z_of;
        z_of.resize(entries.size());
        points_.resize(entries.size());
        for (uint32_t rank = 0; rank < entries.size(); rank++) z_of[sorted_[kZ][rank].index] = rank;
        for (uint32_t rank = 0; rank < entries.size(); rank++) {
            points_[z_of[sorted_[kX][rank].index]].x = rank;
            points_[z_of[sorted_[kY][rank].index]].y = rank;
        }
        z_of.release();
    }

    std::span<const RankedPoint> points() const { return points_.span(); }
    const Entry& entry_at(uint32_t z) const { return entries_[sorted_[kZ][z].index]; }

    // The least bound that leaves out all lower ranks. False if ties leave no such bound.
    bool find_bound(int axis, uint32_t rank, Key& bound) const {
        bound = rank == 0 ? 0 : sorted_[axis][rank - 1].key + 1;
        return rank == 0 || bound != 0;
    }

    void release() {
        for (Vec<Ranked>& sorted : sorted_) sorted.release();
        points_.release();
    }

private:
    struct Ranked {
        Key key;
        uint32_t index;
    };

    std::span<const Entry> entries_;
    Vec<Ranked> sorted_[kAxes];
    Vec<RankedPoint> points_;
};

class LadderBuilder final : public CornerVisitor {
public:
    LadderBuilder(GuaranteeContext& context, std::span<const Entry> entries, const Box& box,
                  Sides shape, std::span<const Link> own_pages)
        : context_(context), ranks_(entries, shape), box_(box), shape_(shape), pages_(own_pages) {}

    Link build() {
        const size_t pages = count_overlapping(pages_, box_);
        for (size_t t = context_.block; allowance_ < pages; t *= kLadderRatio) {
            sweep_boundary(ranks_.points(), t, *this);
            // This boundary had one corner, below everything.
            if (ranks_.points().size() < kBoundaryThickness * t) break;
            allowance_ *= kLadderRatio;
        }
        const Link chain = write_chain();
        ranks_.release();
        corners_.release();
        list_.release();
        return chain;
    }

    void visit_corner(Corner ranks, std::span<const uint32_t> dominating) override {
        ListedCorner corner = {allowance_, {}, {}};
        for (int axis = 0; axis < kAxes; axis++) {
            if (!ranks_.find_bound(axis, ranks[axis], corner.keys[axis])) return;
        }
        Box region = orthant_of(corner.keys, shape_);
        region.intersect(box_);
        if (region.empty() || count_overlapping(pages_, region) <= allowance_) return;

        list_.clear();
        for (const uint32_t z : dominating) {
            const Entry& entry = ranks_.entry_at(z);
            if (region.overlaps(Box::around(entry))) list_.push_back(entry);
        }
        corner.list = write_page_list(context_, list_.span());
        corners_.push_back(corner);
    }

private:
    struct ListedCorner {
        size_t allowance;
        Key keys[kAxes];
        Link list;
    };

    // From its end, as a node follows those that it links to.
    Link write_chain() {
        const size_t most_corners =
            (context_.run.page_words() - node_words(1, kLeadingKeys)) / (words_of<Link>() + kAxes);
        Link next = {box_, {}};
        Vec<Link> links;
        Vec<Key> keys;
        while (!corners_.empty()) {
            links.assign(1, next);
            keys.assign(1, corners_.back().allowance);
            keys.push_back(shape_.open_below);
            while (!corners_.empty() && corners_.back().allowance == keys[0] &&
                   links.size() <= most_corners) {
                const ListedCorner corner = corners_.pop_back();
                links.push_back(corner.list);
                keys.append(corner.keys);
            }
            next = context_.run.directory().add(NodeKind::kBoundary, links.span(), keys.span());
        }
        links.release();
        keys.release();
        return next;
    }

    GuaranteeContext& context_;
    RankSpace ranks_;
    Box box_;
    Sides shape_;
    std::span<const Link> pages_;
    size_t allowance_ = kFirstAllowance;
    Vec<ListedCorner> corners_;
    Vec<Entry> list_;
};

}  // namespace

Link build_dominance_lists(GuaranteeContext& context, std::span<const Entry> entries,
                           const Box& box, Sides shape, std::span<const Link> own_pages) {
    return LadderBuilder(context, entries, box, shape, own_pages).build();
}

BoundaryNode::BoundaryNode(const TreeNode& node) : links_(node.links()), keys_(node.keys()) {
    node.require(keys_.size() == kLeadingKeys + kAxes * corners(),
                 "boundary has the wrong number of corners");
}

Box BoundaryNode::orthant(size_t corner) const {
    return orthant_of(&keys_[kLeadingKeys + kAxes * corner], {0, static_cast<AxisSet>(keys_[1])});
}

}  // namespace range3d
