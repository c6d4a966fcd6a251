#include "sample/sample_tree.h"

#include <algorithm>

namespace range3d {
namespace {

// About one standard deviation of the square root of a Poisson count, which is 1/2.
constexpr double kNoise = 0.45;

// A box with fewer sample points is looked at again, this many times as wide.
constexpr int kFewPoints = 4;
constexpr double kMagnification = 2;

}  // namespace

struct SampleTree::RankPoint {
    Rank coord[kAxes];
};

// A box in ranks: whole ones to count points, and fractions to measure volumes.
struct SampleTree::Query {
    RankBox ranks;
    double lo[kAxes];
    double hi[kAxes];

    bool covers(const RankBox& box, int axis) const {
        return (ranks.lo[axis] <= box.lo[axis]) & (box.hi[axis] <= ranks.hi[axis]);
    }

    bool covers(const RankBox& box) const {
        bool covered = true;
        for (int axis = 0; axis < kAxes; axis++) covered &= covers(box, axis);
        return covered;
    }

    bool touches(const RankBox& box) const {
        bool touched = true;
        for (int axis = 0; axis < kAxes; axis++) {
            touched &= (ranks.lo[axis] <= box.hi[axis]) & (box.lo[axis] <= ranks.hi[axis]);
        }
        return touched;
    }

    void spread(const RankBox& box, int points, Tally* tally) const {
        double overlap = 1;
        double rounded_overlap = 1;
        double volume = 1;
        for (int axis = 0; axis < kAxes; axis++) {
            if (covers(box, axis)) continue;
            const double start = box.lo[axis];
            const double end = box.hi[axis] + 1;
            overlap *= std::min(hi[axis], end) - std::max(lo[axis], start);
            rounded_overlap *=
                std::min(ranks.hi[axis], box.hi[axis]) + 1 - std::max(ranks.lo[axis], box.lo[axis]);
            volume *= end - start;
        }
        const double density = points / volume;
        tally->smooth += density * overlap;
        tally->rounding += density * std::max(0.0, rounded_overlap - overlap);
    }

    // Free of branches and 16 bits wide throughout, so that compilers vectorize it.
    int count(const Leaf& leaf) const {
        Rank total = 0;
        for (int i = 0; i < kLeafPoints; i++) {
            const auto inside = [&](int axis) -> Rank {
                return static_cast<Rank>(leaf.ranks[axis][i] - ranks.lo[axis]) <=
                       static_cast<Rank>(ranks.hi[axis] - ranks.lo[axis]);
            };
            total += inside(kX) & inside(kY) & inside(kZ);
        }
        return total;
    }
};

size_t SampleTree::size_for(int count) {
    const size_t leaves = leaves_for(count);
    return TYPEALIGN(
        8, sizeof(SampleTree) + leaves * sizeof(Leaf) + (2 * leaves - 1) * sizeof(RankBox));
}

const SampleTree* SampleTree::view(const void* bytes, size_t size) {
    const auto* tree = static_cast<const SampleTree*>(bytes);
    return size >= sizeof(SampleTree) && tree->count_ > 0 && tree->size() == size ? tree : nullptr;
}

int SampleTree::points_in(const Subtree& subtree) const {
    return std::min(subtree.last * kLeafPoints, count_) - subtree.first * kLeafPoints;
}

SampleTree* SampleTree::build(const Point3d* points, int count, int sample_rows,
                              double total_rows) {
    auto* tree = static_cast<SampleTree*>(palloc0(size_for(count)));
    tree->count_ = count;
    tree->sample_rows_ = sample_rows;
    tree->total_rows_ = std::max<double>(total_rows, sample_rows);

    auto* values = static_cast<double*>(palloc(count * sizeof(double)));
    auto* ranked = static_cast<RankPoint*>(palloc(count * sizeof(RankPoint)));
    for (int axis = 0; axis < kAxes; axis++) {
        RankScale& scale = tree->scales_[axis];
        for (int i = 0; i < count; i++) values[i] = points[i].coord[axis];
        std::sort(values, values + count);
        scale.fit(values, count);
        for (int i = 0; i < count; i++) {
            ranked[i].coord[axis] = static_cast<Rank>(scale.rank_of(points[i].coord[axis]));
        }
    }
    tree->fill(tree->root(), ranked);
    pfree(values);
    pfree(ranked);
    return tree;
}

void SampleTree::fill(const Subtree& subtree, RankPoint* points) {
    RankPoint* begin = points + subtree.first * kLeafPoints;
    const int count = points_in(subtree);

    auto& bounds = const_cast<RankBox&>(nodes()[subtree.node]);
    int widest = 0;
    for (int axis = 0; axis < kAxes; axis++) {
        bounds.lo[axis] = RankScale::kMaxRank;
        bounds.hi[axis] = 0;
        for (int i = 0; i < count; i++) {
            bounds.lo[axis] = std::min(bounds.lo[axis], begin[i].coord[axis]);
            bounds.hi[axis] = std::max(bounds.hi[axis], begin[i].coord[axis]);
        }
        if (bounds.hi[axis] - bounds.lo[axis] > bounds.hi[widest] - bounds.lo[widest]) {
            widest = axis;
        }
    }

    if (subtree.is_leaf()) {
        auto& leaf = const_cast<Leaf&>(leaves()[subtree.first]);
        for (int axis = 0; axis < kAxes; axis++) {
            for (int i = 0; i < kLeafPoints; i++) {
                leaf.ranks[axis][i] = i < count ? begin[i].coord[axis] : kNoRank;
            }
        }
        return;
    }
    std::nth_element(begin, points + subtree.middle() * kLeafPoints, begin + count,
                     [widest](const RankPoint& a, const RankPoint& b) {
                         return a.coord[widest] < b.coord[widest];
                     });
    fill(subtree.left(), points);
    fill(subtree.right(), points);
}

void SampleTree::search(const Subtree& subtree, const Query& query, Tally* tally) const {
    const RankBox& bounds = nodes()[subtree.node];
    if (query.covers(bounds)) {
        tally->counted += points_in(subtree);
        tally->smooth += points_in(subtree);
    } else if (subtree.is_leaf()) {
        tally->counted += query.count(leaves()[subtree.first]);
        query.spread(bounds, points_in(subtree), tally);
    } else {
        if (query.touches(nodes()[subtree.left().node])) search(subtree.left(), query, tally);
        if (query.touches(nodes()[subtree.right().node])) search(subtree.right(), query, tally);
    }
}

void SampleTree::search(const Bbox3d& box, double magnification, Tally* tally) const {
    if (!is_dominated_by(box.lo, box.hi)) return;
    Query query;
    for (int axis = 0; axis < kAxes; axis++) {
        const RankScale& scale = scales_[axis];
        if (box.hi.coord[axis] < scale.min() || box.lo.coord[axis] > scale.max()) return;
        const double lo = scale.rank_of(box.lo.coord[axis]);
        const double hi = scale.rank_of(box.hi.coord[axis]);
        const double growth = (hi - lo) * (magnification - 1) / 2;
        query.ranks.lo[axis] = static_cast<Rank>(std::max(lo - growth, 0.0));
        query.ranks.hi[axis] =
            static_cast<Rank>(std::min<double>(hi + growth, RankScale::kMaxRank));
        // On a grid, even a box without thickness holds a whole plane of points.
        const double plane = scale.ranks_per_step(box.lo.coord[axis]);
        const double margin = std::max(growth, (plane - (hi - lo)) / 2);
        query.lo[axis] = lo - margin;
        query.hi[axis] = hi + margin;
    }
    if (query.touches(nodes()[0])) search(root(), query, tally);
}

double SampleTree::reconcile(const Tally& tally) const {
    // The noise vanishes as the sample becomes the whole table.
    const double noise = kNoise * std::sqrt(1 - sample_rows_ / total_rows_);
    const double surely_counted = std::max(0.0, tally.counted - tally.rounding);
    const double least = std::max(0.0, std::sqrt(surely_counted) - noise);
    const double most = std::sqrt(tally.counted + noise) + noise;
    return std::clamp(tally.smooth, least * least, most * most);
}

double SampleTree::selectivity(const Bbox3d& box, Detail detail) const {
    Tally tally;
    search(box, 1, &tally);
    if (detail == Detail::kLeafBounds) return tally.smooth / sample_rows_;

    // Too few points to say much. An excess of them close by reveals a sheet thinner than the
    // leaves, and a sheet's excess grows as the box shrinks.
    if (tally.counted < kFewPoints) {
        Tally nearby;
        search(box, kMagnification, &nearby);
        const double excess =
            nearby.smooth > 0 ? std::max(1.0, reconcile(nearby) / nearby.smooth) : 1;
        tally.smooth *= excess * std::min(excess, kMagnification);
    }
    return reconcile(tally) / sample_rows_;
}

double SampleTree::mean_selectivity(const Bbox3d* boxes, int count, int centered,
                                    Detail detail) const {
    Tally tally;
    for (int i = 0; i < count; i++) search(boxes[i], 1, &tally);
    // A center stands for one row, not for as many as the other sample points do.
    tally.counted = std::max(0, tally.counted - centered);
    const double points = detail == Detail::kPoints ? reconcile(tally) : tally.smooth;
    return (points / sample_rows_ + centered / total_rows_) / count;
}

Point3d SampleTree::typical_point(int index, int total) const {
    const int64 position = int64{count_} * (2 * index + 1) / (2 * total);
    const Leaf& leaf = leaves()[position / kLeafPoints];
    Point3d point;
    for (int axis = 0; axis < kAxes; axis++) {
        point.coord[axis] = scales_[axis].value_at(leaf.ranks[axis][position % kLeafPoints] + 0.5);
    }
    return point;
}

}  // namespace range3d
