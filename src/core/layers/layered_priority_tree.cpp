#include "core/layers/layered_priority_tree.h"

#include <cmath>

#include "core/layers/small_set.h"

namespace range3d {
namespace {

constexpr double kFanout = 4;
constexpr size_t kMaxFanout = 7;

// The most extreme entries of each slab at one end of y, out of those offered.
class Extremes {
public:
    Extremes(PriorityEnd end, size_t slabs, size_t limit) : end_(end), limit_(limit) {
        heaps_.resize(slabs * limit);
        sizes_.assign(slabs, 0);
        thresholds_.assign(slabs, 0);
    }

    void offer(const Entry& entry, size_t slab) {
        if (priority_of(entry.key[kY], end_) >= thresholds_[slab]) insert(entry, slab);
    }

    // A parent's extremes are among its children's, so each entry is looked at only once.
    void offer_to(Extremes& parent) const {
        for (size_t slab = 0; slab < sizes_.size(); slab++) {
            for (const Entry& entry : of_slab(slab)) parent.offer(entry, slab);
        }
    }

    // Writes as many of each slab as fit one page, and appends the slabs' cut-offs.
    Link write(BuildContext& context, Vec<Key>& cut_offs) {
        for (size_t slab = 0; slab < sizes_.size(); slab++) {
            std::sort_heap(of_slab(slab).begin(), of_slab(slab).end(), MoreExtreme{end_});
        }
        Link link;
        Vec<Entry> entries;
        size_t quota = limit_ - 1;
        while (quota > 0) {
            entries.clear();
            for (size_t slab = 0; slab < sizes_.size(); slab++) {
                entries.append(of_slab(slab).first(std::min(quota, sizes_[slab])));
            }
            PagePlan plan(entries.span(), context.options().kinds);
            if (plan.words() <= context.page_words()) {
                link = context.write_data_page(plan, entries.span(), kNoLayer);
                break;
            }
            quota = quota * context.page_words() / plan.words();
        }
        entries.release();

        for (size_t slab = 0; slab < sizes_.size(); slab++) {
            cut_offs.push_back(sizes_[slab] > quota ? of_slab(slab)[quota].key[kY]
                                                    : priority_of(0, end_));
        }
        return link;
    }

    void release() {
        heaps_.release();
        sizes_.release();
        thresholds_.release();
    }

private:
    struct MoreExtreme {
        PriorityEnd end;

        bool operator()(const Entry& a, const Entry& b) const {
            return priority_of(a.key[kY], end) > priority_of(b.key[kY], end);
        }
    };

    std::span<Entry> of_slab(size_t slab) const { return {&heaps_[slab * limit_], sizes_[slab]}; }

    void insert(const Entry& entry, size_t slab) {
        Entry* heap = &heaps_[slab * limit_];
        size_t& size = sizes_[slab];
        if (size == limit_) {
            if (!MoreExtreme{end_}(entry, *heap)) return;
            std::pop_heap(heap, heap + size--, MoreExtreme{end_});
        }
        heap[size++] = entry;
        std::push_heap(heap, heap + size, MoreExtreme{end_});
        if (size == limit_) thresholds_[slab] = priority_of(heap->key[kY], end_);
    }

    PriorityEnd end_;
    size_t limit_;
    Vec<Entry> heaps_;  // the least extreme on top
    Vec<size_t> sizes_;
    Vec<Key> thresholds_;
};

class LayeredPriorityTreeBuilder {
public:
    LayeredPriorityTreeBuilder(BuildContext& context, Layer layer, std::span<const Key> slab_starts)
        : context_(context),
          layer_(layer),
          slab_starts_(slab_starts),
          slabs_(slab_starts.size() + 1),
          quota_(std::max<size_t>(
              1, static_cast<size_t>(context.entries_per_exact_page()) / slabs_)) {}

    // Offers the set's extremes to the parent's, one for each end, if there is a parent.
    Link build(EntrySet set, Extremes* parent) {
        set.load_if_fits();
        const size_t children = fanout(set);
        if (children == 1) return build_leaf(set, parent);

        // One entry beyond the quota gives the cut-off.
        Extremes extremes[] = {{kHighEnd, slabs_, quota_ + 1}, {kLowEnd, slabs_, quota_ + 1}};
        Link links[kPrioritySets + kMaxFanout];
        Split split = set.split(kX, children);
        set.release();
        for (size_t i = 0; i < children; i++) {
            links[kPrioritySets + i] = build(split.parts[i].take(), extremes);
        }
        split.release();

        Vec<Key> cut_offs;
        for (const PriorityEnd end : {kHighEnd, kLowEnd}) {
            if (parent != nullptr) extremes[end].offer_to(parent[end]);
            if (context_.options().priority_sets) {
                links[end] = extremes[end].write(context_, cut_offs);
            }
            extremes[end].release();
        }
        const Link link = context_.directory().add(
            NodeKind::kLayeredPriorityNode, {links, kPrioritySets + children}, cut_offs.span());
        cut_offs.release();
        return link;
    }

private:
    // Even over the levels that remain, so that leaves come out near a small set's size.
    size_t fanout(const EntrySet& set) const {
        const double leaves = context_.small_sets_for(set.count());
        if (leaves < 1.5) return set.in_memory() || set.count() == 0 ? 1 : 2;
        const double levels = std::max(1.0, std::round(std::log(leaves) / std::log(kFanout)));
        const size_t room =
            (context_.page_words() - node_words(kPrioritySets, kPrioritySets * slabs_)) /
            words_of<Link>();
        return std::clamp<size_t>(std::lround(std::pow(leaves, 1 / levels)), 2,
                                  std::min(room, kMaxFanout));
    }

    Link build_leaf(EntrySet set, Extremes* parent) {
        if (parent != nullptr) {
            for (const Entry& entry : set.entries()) {
                const size_t slab = slab_of(entry.key[kZ], slab_starts_);
                parent[kHighEnd].offer(entry, slab);
                parent[kLowEnd].offer(entry, slab);
            }
        }
        return build_small_set(context_, set, layer_);
    }

    BuildContext& context_;
    Layer layer_;
    std::span<const Key> slab_starts_;
    size_t slabs_;
    size_t quota_;
};

}  // namespace

Link build_layered_priority_tree(BuildContext& context, EntrySet set, Layer layer,
                                 std::span<const Key> slab_starts) {
    return LayeredPriorityTreeBuilder(context, layer, slab_starts).build(set, nullptr);
}

}  // namespace range3d
