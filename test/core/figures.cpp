// Polygons, corridors and balls against exact arithmetic on a lattice, and through a run's pages.
#include <gtest/gtest.h>

#include "core/run/nearest_scan.h"
#include "core/shapes/ball.h"
#include "core/shapes/shifted.h"
#include "core/shapes/vicinity.h"
#include "support/datasets.h"
#include "support/memory_host.h"
#include "support/memory_run.h"

namespace range3d::testing {
namespace {

using Ring = std::vector<Vertex>;

Ring random_ring(Random& random, size_t corners, uint64_t lattice, double step = 1) {
    Ring ring;
    for (size_t i = 0; i < corners; i++) {
        ring.push_back({static_cast<double>(random.below(lattice)) * step,
                        static_cast<double>(random.below(lattice)) * step});
    }
    ring.push_back(ring[0]);
    return ring;
}

const Figure& figure_of(const Ring& ring, Figure::Role role) {
    auto* figure = make<Figure>();
    for (const Vertex vertex : ring) figure->add(vertex);
    figure->end_chain(role);
    figure->build();
    return *figure;
}

// Small integers are multiplied without rounding.
int winding_around(const Ring& ring, Vertex place) {
    int winding = 0;
    for (size_t i = 1; i < ring.size(); i++) {
        const Vertex a = ring[i - 1];
        const Vertex b = ring[i];
        const double side = (b.x - a.x) * (place.y - a.y) - (b.y - a.y) * (place.x - a.x);
        if (a.y <= place.y && place.y < b.y && side > 0) winding++;
        if (b.y <= place.y && place.y < a.y && side < 0) winding--;
    }
    return winding;
}

// Negative, zero or positive as the ring is nearer than the radius, at it or farther.
double compare_distance(const Ring& ring, Vertex place, double radius) {
    double least = HUGE_VAL;
    for (size_t i = 1; i < ring.size(); i++) {
        const Vertex edge = {ring[i].x - ring[i - 1].x, ring[i].y - ring[i - 1].y};
        const Vertex offset = {place.x - ring[i - 1].x, place.y - ring[i - 1].y};
        const double along = offset.x * edge.x + offset.y * edge.y;
        const double square = edge.x * edge.x + edge.y * edge.y;
        const double cross = offset.x * edge.y - offset.y * edge.x;
        least = std::min(least, offset.x * offset.x + offset.y * offset.y - radius * radius);
        if (along > 0 && along < square)
            least = std::min(least, cross * cross - radius * radius * square);
    }
    return least;
}

Overlap exact_overlap(const Ring& ring, bool is_area, Vertex place, double radius) {
    const int winding = is_area ? std::abs(winding_around(ring, place)) : 0;
    if (is_area && (winding > 1 || compare_distance(ring, place, 0) == 0)) return Overlap::kAcross;
    const double sign = winding == 1 ? -1 : compare_distance(ring, place, radius);
    if (sign == 0) return Overlap::kAcross;
    return sign < 0 ? Overlap::kInside : Overlap::kOutside;
}

Box at(Vertex place) {
    return Box::around(float_entry(place.x, place.y, 0, 1));
}

TEST(Figures, APointIsInDoubtOnlyOnAnEdgeAtTheRadiusOrInATangle) {
    Random random(1);
    size_t seen[3] = {};
    for (size_t round = 0; round < 120; round++) {
        const HostScope scope;
        const Ring ring = random_ring(random, 3 + round % 40, 16);
        const bool is_area = round % 3 > 0;
        const auto radius = static_cast<double>(random.below(3));
        const Vicinity shape(figure_of(ring, is_area ? Figure::Role::kShell : Figure::Role::kLine),
                             radius);
        for (const Vertex place : random_ring(random, 100, 19)) {
            const Overlap expected = exact_overlap(ring, is_area, place, radius);
            ASSERT_EQ(shape.classify(at(place)), expected) << round;
            seen[static_cast<size_t>(expected)]++;
        }
    }
    EXPECT_GT(std::ranges::min(seen), 1000U);
}

// Those that the shape may hold, marked if it is not sure.
std::vector<Entry> sifted(const std::vector<Entry>& entries, const Query& query) {
    Vec<Entry> kept;
    kept.append(brute_force(entries, query));
    query.sift(kept);
    return {kept.begin(), kept.end()};
}

TEST(Figures, EveryRouteGivesTheSameEntriesWithOrWithoutKeys) {
    Random random(2);
    const HostScope scope;
    const std::vector<Entry> entries = generate(Dataset::kUniform, 6000);
    MemoryRun run(kMinPageWords);
    run.build(entries, {.kinds = kinds_of(Dataset::kUniform), .small_set_pages = 2});
    const Ring ring = random_ring(random, 5, 100, 0.01);
    const Vicinity polygon(figure_of(ring, Figure::Role::kShell), 0);
    const Vicinity corridor(figure_of(ring, Figure::Role::kLine), 0.02);
    const Shifted upright(polygon, kY);
    const Ball ball(std::array{0.4, 0.5, 0.6}, Band::around(0.3));
    for (const Shape* shape :
         std::initializer_list<const Shape*>{&polygon, &corridor, &upright, &ball}) {
        Query query = float_query({0, 0, 0}, {1, 1, 1});
        query.shape = shape;
        const std::vector<Entry> expected = sifted(entries, query);
        ASSERT_GT(expected.size(), 100U);
        for (const Route route : all_routes(run.header().depth)) {
            ASSERT_EQ(run.search_on(route, query), expected);
            ASSERT_TRUE(rows_agree(run.search_on(route, query, Fields::kRow), expected));
            ASSERT_EQ(run.search_on(route, query, Fields::kRow).size(), expected.size());
        }
    }
}

TEST(Figures, ACorridorAndItsNearestEntriesTakeOnlyThePagesAlongIt) {
    const HostScope scope;
    const std::vector<Entry> entries = generate(Dataset::kFlatZ, 30000);
    MemoryRun run(kMinPageWords);
    run.build(entries, {.kinds = kinds_of(Dataset::kFlatZ)});
    const Figure& diagonal = figure_of({{0, 0}, {1, 1}}, Figure::Role::kLine);
    const Vicinity corridor(diagonal, 0.002);
    Query query;
    query.box = corridor.bounds();
    run.search(query);
    const size_t reads_of_box = run.reads;
    query.shape = &corridor;
    EXPECT_EQ(run.search(query, Fields::kRow).size(), sifted(entries, query).size());
    EXPECT_LT(run.reads, reads_of_box / 4);

    Target target;
    target.measure(kX, {0, 1});
    target.measure(kY, {0, 1});
    target.outline = &diagonal;
    std::vector<Key> distances;
    distances.reserve(entries.size());
    for (const Entry& entry : entries) distances.push_back(target.distance_to(entry));
    std::ranges::sort(distances);
    NearestScan scan;
    run.reads = 0;
    scan.add_run(run, MemoryRun::kHeader, {}, target);
    for (size_t i = 0; i < 50; i++) {
        Neighbour found = {};
        ASSERT_EQ(scan.next(SIZE_MAX, found), NearestScan::Outcome::kFound);
        ASSERT_EQ(found.distance, distances[i]);
    }
    EXPECT_LT(run.reads, reads_of_box / 3);
}

}  // namespace
}  // namespace range3d::testing
