#include "core/guarantee/prediction.h"

#include <cmath>

#include "core/guarantee/dominance_lists.h"

namespace range3d {
namespace {

// A link to each data page, and its share of corners and other keys.
constexpr double kDirectoryWordsPerPage = 12;

// Follows the builders' recursion with splits that are all even. Counts data pages.
class Prediction {
public:
    explicit Prediction(const GuaranteeParameters& parameters)
        : block_(static_cast<double>(parameters.block)),
          fanout_(static_cast<double>(parameters.fanout)),
          small_set_(static_cast<double>(parameters.small_set_entries())) {}

    double range_trees(double entries, Sides shape) const {
        if (entries <= small_set_) return guided_set(entries, shape);
        if (shape.is_two_sided(kY)) {
            return 2 * (range_trees(entries / 2, shape.opened_above(kY)) +
                        range_trees(entries / 2, shape));
        }
        return priority_node(entries, 1, shape) + fanout_ * range_trees(entries / fanout_, shape);
    }

private:
    double priority_node(double entries, double children, Sides shape) const {
        const double taken = std::min(entries, children * fanout_ * block_);
        const double below = (entries - taken) / children;
        const double each_child =
            below <= small_set_
                ? guided_set(below, shape)
                : priority_node(below, std::min(std::ceil(below / small_set_), fanout_), shape);
        return guided_set(taken, shape) + children * each_child;
    }

    // Lists multiply with each doubling of the set beyond what needs no guide. The factors are
    // fitted to uniform points and a tilted plane.
    double guided_set(double entries, Sides shape) const {
        const double pages = std::ceil(entries / block_);
        const double doublings = std::log2(std::max(1.0, pages / kFirstAllowance));
        const double lists[] = {1.2 * doublings, 4 * doublings, 2 * doublings * doublings};
        return pages * (1 + lists[std::min(std::popcount(shape.two_sided), 2)]);
    }

    double block_;
    double fanout_;
    double small_set_;
};

}  // namespace

double predict_run_pages(uint64_t entries, const BuildOptions& options, size_t page_words) {
    const GuaranteeParameters parameters(page_words);
    // A coarse entry takes about a quarter of the room of the largest exact one.
    const double other_layers = tree_layers_at_depth(options.depth) - (options.depth < 2 ? 1 : 0);
    double pages = (1 + other_layers / (options.exact_layers ? 1 : 4)) *
                   static_cast<double>(parameters.pages_for(entries));
    if (options.guarantee != Guarantee::kNone) {
        pages += Prediction(parameters)
                     .range_trees(static_cast<double>(entries), sides_of(options.guarantee));
    }
    return 1 + std::ceil(pages * (1 + kDirectoryWordsPerPage / static_cast<double>(page_words)));
}

double tolerable_dead_entries(Guarantee guarantee, uint64_t entries, uint64_t pages,
                              size_t page_words) {
    const auto block = static_cast<double>(GuaranteeParameters(page_words).block);
    const double log_n = std::log2(std::max(block, static_cast<double>(entries)));
    const double levels = log_n / std::log2(block);
    const double writes[] = {1, levels * levels, log_n * levels, log_n * log_n,
                             log_n * log_n * log_n};
    return std::max(block * levels * levels,
                    static_cast<double>(pages) / writes[static_cast<size_t>(guarantee)]);
}

}  // namespace range3d
