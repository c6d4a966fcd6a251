// The joint statistics of a point3d column are ANALYZE's sample, in ranks, as a kd-tree.
//
// A box gets two answers from it. Counting the sample points inside is right for any distribution
// but noisy for small boxes. Taking each leaf as evenly filled has no noise but misses structure
// finer than a leaf. The estimate is the second, kept within the noise of the first.
//
// The tree is one block without pointers, so that the planner can use it where it lies:
//
//   SampleTree | Leaf[leaves] | RankBox[2 * leaves - 1], the nodes' bounds in preorder
#pragma once

#include "sample/rank_scale.h"
#include "types/point3d.h"

namespace range3d {

class SampleTree {
public:
    // `points` holds at least one point and no NaN. They were found among `sample_rows` of the
    // table's `total_rows`. Allocates size() bytes.
    static SampleTree* build(const Point3d* points, int count, int sample_rows, double total_rows);

    // Null unless the bytes have the size of the tree that they describe.
    static const SampleTree* view(const void* bytes, size_t size);

    // A multiple of 8.
    size_t size() const { return size_for(count_); }

    // The leaves' bounds alone tell nothing of single rows.
    enum class Detail { kLeafBounds, kPoints };

    // The share of the table's rows in the box.
    double selectivity(const Bbox3d& box, Detail detail) const;

    // The mean share in some boxes, of which `centered` were placed around a typical_point().
    double mean_selectivity(const Bbox3d* boxes, int count, int centered, Detail detail) const;

    // The index-th of `total` sample points that are spread over the whole tree.
    Point3d typical_point(int index, int total) const;

private:
    static constexpr int kLeafPoints = 64;

    // Fills the last leaf. It lies in no box.
    static constexpr Rank kNoRank = UINT16_MAX;

    struct Leaf {
        Rank ranks[kAxes][kLeafPoints];
    };

    struct RankBox {
        Rank lo[kAxes];
        Rank hi[kAxes];
    };

    // Covers leaves [first, last).
    struct Subtree {
        int node;
        int first;
        int last;

        bool is_leaf() const { return last - first == 1; }
        int middle() const { return (first + last) / 2; }
        Subtree left() const { return {node + 1, first, middle()}; }
        Subtree right() const { return {node + 2 * (middle() - first), middle(), last}; }
    };

    struct RankPoint;
    struct Query;

    // How many sample points lie in a box, by each of the two methods.
    struct Tally {
        double smooth = 0;
        int counted = 0;
        double rounding = 0;  // what counting in whole ranks is expected to add
    };

    static int leaves_for(int count) { return (count + kLeafPoints - 1) / kLeafPoints; }
    static size_t size_for(int count);

    Subtree root() const { return {0, 0, leaves_for(count_)}; }
    int points_in(const Subtree& subtree) const;
    const Leaf* leaves() const { return reinterpret_cast<const Leaf*>(this + 1); }
    const RankBox* nodes() const {
        return reinterpret_cast<const RankBox*>(leaves() + leaves_for(count_));
    }

    void fill(const Subtree& subtree, RankPoint* points);
    void search(const Subtree& subtree, const Query& query, Tally* tally) const;
    void search(const Bbox3d& box, double magnification, Tally* tally) const;
    double reconcile(const Tally& tally) const;

    int32 count_;
    int32 sample_rows_;
    double total_rows_;
    RankScale scales_[kAxes];
};

}  // namespace range3d
