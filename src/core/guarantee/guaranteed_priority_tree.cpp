#include "core/guarantee/guaranteed_priority_tree.h"

#include "core/guarantee/guided_set.h"
#include "core/tree/slabs.h"

namespace range3d {
namespace {

// Whether one entry lies further than another towards the open side of y.
struct Further {
    Sides shape;

    bool operator()(const Entry& a, const Entry& b) const {
        return shape.is_open_below(kY) ? AxisOrder{kY}(a, b) : AxisOrder{kY}(b, a);
    }
};

// Tells S_v, part 0, from what remains below v, part 1.
class Remainder {
public:
    Remainder(Sides shape, std::span<const Key> slab_starts)
        : further_{shape}, slab_starts_(slab_starts) {}

    // Appends S_v.
    void choose(const EntrySet& set, size_t block, Vec<Entry>& taken) {
        const size_t slabs = slab_starts_.size() + 1;
        Vec<Entry> heaps[kMaxSlabs];
        set.for_each([&](const Entry& entry) {
            Vec<Entry>& heap = heaps[slab_of(entry.key[kZ], slab_starts_)];
            if (heap.size() > block) {
                if (!further_(entry, heap[0])) return;
                std::pop_heap(heap.begin(), heap.end(), further_);
                heap.pop_back();
            }
            heap.push_back(entry);
            std::push_heap(heap.begin(), heap.end(), further_);
        });
        for (size_t slab = 0; slab < slabs; slab++) {
            if (heaps[slab].size() > block) {
                occupied_ |= Word{1} << slab;
                first_[slab] = heaps[slab][0];
            }
            for (const Entry& entry : heaps[slab]) {
                if (part_of(entry) == 0) taken.push_back(entry);
            }
            heaps[slab].release();
        }
    }

    size_t part_of(const Entry& entry) const {
        const size_t slab = slab_of(entry.key[kZ], slab_starts_);
        return test_bit(&occupied_, slab) && !further_(entry, first_[slab]) ? 1 : 0;
    }

    void append_cut_offs(Vec<Key>& keys) const {
        keys.push_back(occupied_);
        for (size_t slab = 0; slab <= slab_starts_.size(); slab++) {
            keys.push_back(further_.shape.oriented(first_[slab].key[kY], kY));
        }
    }

private:
    Further further_;
    std::span<const Key> slab_starts_;
    Word occupied_ = 0;
    Entry first_[kMaxSlabs] = {};  // the furthest that remains
};

class ByRemainder final : public EntryClassifier {
public:
    explicit ByRemainder(const Remainder& remainder) : remainder_(remainder) {}
    size_t part_of(const Entry& entry) const override { return remainder_.part_of(entry); }

private:
    const Remainder& remainder_;
};

class GuaranteedPriorityTreeBuilder {
public:
    GuaranteedPriorityTreeBuilder(GuaranteeContext& context, Sides shape,
                                  std::span<const Key> slab_starts)
        : context_(context), shape_(shape), slab_starts_(slab_starts) {}

    Link build_node(std::span<EntrySet> children) {
        Vec<Remainder> remainders;
        Vec<Entry> taken;
        Vec<Key> keys;
        keys.push_back(shape_.open_below);
        for (const EntrySet& child : children) {
            remainders.push_back(Remainder(shape_, slab_starts_));
            remainders.back().choose(child, context_.block, taken);
            remainders.back().append_cut_offs(keys);
        }
        Vec<Link> links;
        links.push_back(build_guided_set(context_, taken.span(), shape_));
        taken.release();

        for (size_t i = 0; i < children.size(); i++) {
            children[i].load_if_fits();
            Split split = children[i].split_by(ByRemainder(remainders[i]), 2);
            links.push_back(build_below(split.parts[1]));
            split.release();
        }
        const Link link = context_.run.directory().add(NodeKind::kGuaranteedPriorityNode,
                                                       links.span(), keys.span());
        remainders.release();
        links.release();
        keys.release();
        return link;
    }

private:
    Link build_below(EntrySet& set) {
        set.load_if_fits();
        const size_t most = context_.small_set_entries();
        if (set.count() <= most) return build_guided_set(context_, set, shape_);
        Split split =
            set.split(kX, std::min<uint64_t>((set.count() + most - 1) / most, context_.fanout));
        const Link link = build_node(split.parts.span());
        split.release();
        return link;
    }

    GuaranteeContext& context_;
    Sides shape_;
    std::span<const Key> slab_starts_;
};

}  // namespace

Link build_guaranteed_priority_tree(GuaranteeContext& context, EntrySet& set, Sides shape,
                                    std::span<const Key> slab_starts) {
    return GuaranteedPriorityTreeBuilder(context, shape, slab_starts).build_node({&set, 1});
}

CutOffTable::CutOffTable(const TreeNode& node) : keys_(node.keys()) {
    const size_t children = node.links().size() - 1;
    node.require(children > 0 && keys_.size() > children, "priority node has no cut-offs");
    slabs_ = (keys_.size() - 1) / children - 1;
    node.require(slabs_ <= kMaxSlabs && keys_.size() == 1 + children * (1 + slabs_),
                 "priority node has the wrong number of cut-offs");
}

bool CutOffTable::admits(size_t child, size_t slab, const Box& box) const {
    const Sides shape = {0, static_cast<AxisSet>(keys_[0])};
    const Key* row = &keys_[1 + child * (1 + slabs_)];
    return test_bit(row, slab) && row[1 + slab] >= shape.bound_of(box, kY);
}

void expand_guaranteed_priority_node(const TreeNode& node, const Step& step, const Box& query,
                                     Vec<Step>& out) {
    const CutOffTable table(node);
    node.require(step.last_slab < table.slabs(), "priority node has too few cut-offs");
    for (size_t i = 0; i < node.links().size(); i++) {
        bool may_match = i == 0;
        for (size_t slab = step.first_slab; slab <= step.last_slab && !may_match; slab++) {
            may_match = table.admits(i - 1, slab, query);
        }
        if (may_match) step.follow(node, node.links()[i], query, out);
    }
}

}  // namespace range3d
