// Lemmas 1 and 2: boundaries against their definition, and lists against brute force.
#include <cmath>
#include <numeric>

#include "core/guarantee/boundary.h"
#include "core/guarantee/dominance_lists.h"
#include "core/guarantee/parameters.h"
#include "support/datasets.h"
#include "support/memory_host.h"
#include "support/memory_run.h"
#include "support/property.h"

namespace range3d::testing {
namespace {

std::vector<RankedPoint> in_rank_space(std::vector<Entry> entries) {
    std::sort(entries.begin(), entries.end(), AxisOrder{kZ});
    std::vector<RankedPoint> points(entries.size());
    std::vector<uint32_t> order(entries.size());
    std::iota(order.begin(), order.end(), 0);
    for (const int axis : {kX, kY}) {
        std::sort(order.begin(), order.end(),
                  [&](uint32_t a, uint32_t b) { return AxisOrder{axis}(entries[a], entries[b]); });
        for (uint32_t rank = 0; rank < order.size(); rank++) {
            (axis == kX ? points[order[rank]].x : points[order[rank]].y) = rank;
        }
    }
    return points;
}

std::vector<uint32_t> dominating(const std::vector<RankedPoint>& points, Corner position) {
    std::vector<uint32_t> found;
    for (uint32_t z = position[kZ]; z < points.size(); z++) {
        if (points[z].x >= position[kX] && points[z].y >= position[kY]) found.push_back(z);
    }
    return found;
}

struct Boundary final : CornerVisitor {
    Boundary(const std::vector<RankedPoint>& points, size_t t) {
        const HostScope scope;
        sweep_boundary(points, t, *this);
    }

    void visit_corner(Corner corner, std::span<const uint32_t> list) override {
        corners.push_back(corner);
        lists.emplace_back(list.begin(), list.end());
        std::sort(lists.back().begin(), lists.back().end());
    }

    // The least z at which a position is on or above the boundary.
    uint32_t height_at(uint32_t x, uint32_t y) const {
        uint32_t height = UINT32_MAX;
        for (const Corner& corner : corners) {
            if (corner[kX] <= x && corner[kY] <= y) height = std::min(height, corner[kZ]);
        }
        return height;
    }

    std::vector<Corner> corners;
    std::vector<std::vector<uint32_t>> lists;
};

Dataset any_dataset() {
    return *rc::gen::elementOf(all_datasets());
}

size_t any_in(size_t from, size_t to) {
    return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(from, to));
}

// At every x and y, the boundary passes between a position with at most 3t dominating points and
// the one below it, which has at least t.
TEST(BoundaryTest, LiesBetweenDepthsTAnd3T) {
    expect_property([] {
        const size_t t = any_in(2, 7);
        const auto points = in_rank_space(generate(any_dataset(), any_in(1, 60), any_in(0, 1000)));
        const Boundary boundary(points, t);
        bool holds = true;
        for (uint32_t x = 0; x <= points.size(); x++) {
            for (uint32_t y = 0; y <= points.size(); y++) {
                const uint32_t z = boundary.height_at(x, y);
                holds = holds && z <= points.size() &&
                        dominating(points, {x, y, z}).size() <= 3 * t &&
                        (z == 0 || dominating(points, {x, y, z - 1}).size() >= t);
            }
        }
        RC_ASSERT(holds);
    });
}

TEST(BoundaryTest, ListsThePointsThatDominateEachCorner) {
    expect_property([] {
        const size_t t = any_in(2, 30);
        const auto points = in_rank_space(generate(any_dataset(), any_in(1, 400), any_in(0, 1000)));
        const Boundary boundary(points, t);
        for (size_t i = 0; i < boundary.corners.size(); i++) {
            RC_ASSERT(boundary.lists[i] == dominating(points, boundary.corners[i]));
            RC_ASSERT(boundary.lists[i].size() <= 3 * t);
        }
    });
}

// Two lines that cross, so that each point of one dominates long stretches of the other's ridge.
std::vector<Entry> crossed_lines(size_t count) {
    std::vector<Entry> entries;
    for (size_t i = 0; i < count; i++) {
        const double along = static_cast<double>(i) / static_cast<double>(count);
        entries.push_back(i % 2 == 0 ? float_entry(along, 1 - along, 2, i)
                                     : float_entry(along, along, 1 - along, i));
    }
    return entries;
}

TEST(BoundaryTest, TakesLinearSpace) {
    constexpr size_t kMostCopies = 24;
    for (const size_t count : {300, 3000, 30000}) {
        for (const auto& entries :
             {generate(Dataset::kUniform, count), generate(Dataset::kTiltedPlane, count),
              generate(Dataset::kSorted, count), generate(Dataset::kShiftedGrid, count),
              crossed_lines(count)}) {
            const std::vector<RankedPoint> points = in_rank_space(entries);
            for (const size_t t : {4, 64}) {
                size_t listed = 0;
                for (const auto& list : Boundary(points, t).lists) listed += list.size();
                EXPECT_LE(listed, kMostCopies * count) << count << " points, t = " << t;
            }
        }
    }
}

// The chain of a set whose own pages are no help, so that no corner is left out.
class Ladder {
public:
    Ladder(std::vector<Entry> entries, Sides shape, AxisKinds kinds) {
        const EntrySet set(entries);
        BuildContext run_context(run_, {.kinds = kinds}, set);
        GuaranteeContext context(run_context);
        box = set.bounding_box();
        const std::vector<Link> own_pages(1000, {box, {}});
        first_ = build_dominance_lists(context, entries, box, shape, own_pages).to;
        run_context.flush();
    }

    // The list of the first corner that the query dominates.
    std::vector<Entry> list_for(const Box& query, Box& orthant) {
        for (NodeRef ref = first_; ref.kind != NodeKind::kNone;) {
            const BoundaryNode node{TreeNode(run_, ref)};
            for (size_t corner = 0; corner < node.corners(); corner++) {
                orthant = node.orthant(corner);
                if (orthant.axes_cutting(query) == 0) return sorted_by_row(read(node.list(corner)));
            }
            ref = node.next().to;
        }
        throw std::logic_error("the query dominates no corner");
    }

    Box box;

private:
    std::vector<Entry> read(const Link& list) {
        if (list.to.kind == NodeKind::kNone) return {};
        if (list.to.kind == NodeKind::kDataPage) return run_.entries_of(list.to.page);
        std::vector<Entry> entries;
        for (const Link& link : TreeNode(run_, list.to).links()) {
            for (const Entry& entry : read(link)) entries.push_back(entry);
        }
        return entries;
    }

    MemoryRun run_{kMinPageWords};
    NodeRef first_;
};

TEST(DominanceListsTest, HoldEveryMatchAndLittleElse) {
    const size_t block = GuaranteeParameters(kMinPageWords).block;
    for (const Dataset dataset : all_datasets()) {
        for (const AxisSet open_below : {0, 2, 5, 7}) {
            const HostScope scope;
            const Sides shape = {0, open_below};
            const std::vector<Entry> entries = generate(dataset, 600, open_below);
            Ladder ladder(entries, shape, kinds_of(dataset));
            Random random(open_below);
            for (int i = 0; i < 40; i++) {
                Query query;
                query.box = random_query(random, entries).box;
                for (int axis = 0; axis < kAxes; axis++) {
                    if (shape.is_open_below(axis)) query.box.lo[axis] = 0;
                    if (!shape.is_open_below(axis)) query.box.hi[axis] = kMaxKey;
                }
                query.box.intersect(ladder.box);
                if (query.empty()) continue;

                Query orthant;
                const std::vector<Entry> list = ladder.list_for(query.box, orthant.box);
                ASSERT_EQ(list, brute_force(entries, orthant)) << name_of(dataset) << " " << query;
                const size_t matches = brute_force(entries, query).size();
                ASSERT_LE(list.size(), kBoundaryThickness * std::max(block, kLadderRatio * matches))
                    << name_of(dataset) << " " << query;
            }
        }
    }
}

// Real pages, as only they give a small set enough of its own to need every boundary.
TEST(GuidedSetTest, ReadsAConstantForEachOneSidedPartAndEachBlockOfMatches) {
    const GuaranteeParameters parameters(kRealPageWords);
    for (const Guarantee guarantee :
         {Guarantee::kDominance, Guarantee::kFourSided, Guarantee::kFiveSided, Guarantee::kBox}) {
        const HostScope scope;
        const Sides shape = sides_of(guarantee);
        const auto entries = generate(Dataset::kUniform, parameters.small_set_entries());
        MemoryRun run(kRealPageWords);
        run.build(entries, {.depth = 0, .guarantee = guarantee});
        ASSERT_EQ(run.header().guaranteed_root.kind, NodeKind::kGuidedSet);

        // A thin slab reaches 16 of the own pages, so only lists can answer it in fewer.
        Query slab;
        slab.require_range(kX, float_key(0.995), kMaxKey);
        ASSERT_EQ(run.search_on(kGuaranteedRoute, slab), brute_force(entries, slab));
        EXPECT_LT(run.reads, 16U) << name_of(guarantee);

        Random random(1);
        for (int i = 0; i < 300; i++) {
            Query query = random_query(random, entries);
            for (int axis = 0; axis < kAxes; axis++) {
                if (!shape.is_two_sided(axis)) query.box.hi[axis] = kMaxKey;
            }
            const size_t matches = run.search_on(kGuaranteedRoute, query).size();
            const size_t parts = size_t{1} << std::popcount(shape.two_sided);
            ASSERT_LE(run.reads, 3 + (kFirstAllowance + 2) * parts +
                                     kFirstAllowance * kLadderRatio * matches / parameters.block)
                << name_of(guarantee) << " " << query;
        }
    }
}

}  // namespace
}  // namespace range3d::testing
