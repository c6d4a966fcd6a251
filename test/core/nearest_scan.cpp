// Nearest-neighbour scans against sorting.
#include "core/run/nearest_scan.h"

#include <gtest/gtest.h>

#include <deque>

#include "core/base/distance.h"
#include "support/datasets.h"
#include "support/memory_host.h"
#include "support/memory_run.h"

namespace range3d::testing {
namespace {

using Outcome = NearestScan::Outcome;

using Position = std::array<double, kAxes>;

constexpr Position kCentre = {0.5, 0.5, 0.5};

// ORDER BY's order: numbers, then NaN, then NULL.
std::pair<int, double> sql_distance(const Position& origin, const Entry& entry) {
    if (entry.nulls() != 0) return {2, 0};
    const double length =
        vector_length(origin[kX] - float_of(entry.key[kX]), origin[kY] - float_of(entry.key[kY]),
                      origin[kZ] - float_of(entry.key[kZ]));
    return std::isnan(length) ? std::pair{1, 0.0} : std::pair{0, length};
}

class NearestScanTest : public ::testing::Test {
protected:
    // Deals the entries to runs of these depths.
    void build(std::vector<Entry> entries, const std::vector<int>& depths, size_t buffered = 0) {
        entries_ = std::move(entries);
        buffer_.assign(entries_.begin(), entries_.begin() + buffered);
        runs_.clear();
        for (size_t run = 0; run < depths.size(); run++) {
            std::vector<Entry> share;
            for (size_t i = buffered + run; i < entries_.size(); i += depths.size()) {
                share.push_back(entries_[i]);
            }
            runs_.emplace_back(kMinPageWords)
                .build(share, {.depth = depths[run], .small_set_pages = 1});
        }
    }

    void start(const Position& origin, const Query& query = {}) {
        origin_ = origin;
        found_.clear();
        scan_.start();
        scan_.add_entries(brute_force(buffer_, query), Target::point(origin));
        for (MemoryRun& run : runs_) {
            run.reads = 0;
            scan_.add_run(run, MemoryRun::kHeader, query, Target::point(origin));
        }
    }

    Outcome fetch(size_t limit = SIZE_MAX, size_t max_bytes = SIZE_MAX) {
        Outcome outcome = Outcome::kFound;
        Neighbour neighbour;
        while (limit-- > 0 && (outcome = scan_.next(max_bytes, neighbour)) == Outcome::kFound) {
            const auto [rank, length] = sql_distance(origin_, neighbour.entry);
            const Key expected[] = {float_key(length), kNaNDistance, kNullDistance};
            EXPECT_EQ(neighbour.distance, expected[rank]);
            found_.push_back(neighbour.entry);
        }
        return outcome;
    }

    // What was fetched must begin the sorted matches, and with the drained ones be all of them.
    void drain_and_compare(const Query& query = {}) {
        const std::vector<Entry> matches = brute_force(entries_, query);
        std::vector<std::pair<int, double>> distances;
        distances.reserve(matches.size());
        for (const Entry& entry : matches) distances.push_back(sql_distance(origin_, entry));
        std::sort(distances.begin(), distances.end());
        ASSERT_LE(found_.size(), matches.size()) << query;
        for (size_t i = 0; i < found_.size(); i++) {
            ASSERT_EQ(sql_distance(origin_, found_[i]), distances[i]) << i << " of " << query;
        }
        Vec<Entry> rest;
        while (scan_.drain(rest)) {
        }
        found_.insert(found_.end(), rest.begin(), rest.end());
        rest.release();
        ASSERT_EQ(sorted_by_row(found_), matches) << query;
    }

    Position any_origin() {
        Position origin;
        const Entry& near = entries_[random_.below(entries_.size())];
        for (int axis = 0; axis < kAxes; axis++) {
            origin[axis] = random_.one_in(8)   ? extreme_double(random_)
                           : random_.one_in(2) ? float_of(near.key[axis])
                                               : random_.unit();
        }
        return origin;
    }

    HostScope scope_;
    Random random_{1};
    std::vector<Entry> entries_;
    std::vector<Entry> buffer_;
    std::deque<MemoryRun> runs_;
    NearestScan scan_;
    Position origin_ = {};
    std::vector<Entry> found_;
};

TEST_F(NearestScanTest, MergesRunsAndABufferInExactOrder) {
    for (const Dataset dataset : all_datasets()) {
        if (kinds_of(dataset)[kX] != AxisKind::kFloat) continue;
        SCOPED_TRACE(name_of(dataset));
        build(generate(dataset, 2000), {0, 1, 2, 3}, 50);
        for (int round = 0; round < 24; round++) {
            const Query query = round % 4 == 0 ? Query() : random_query(random_, entries_);
            start(any_origin(), query);
            ASSERT_EQ(fetch(), Outcome::kDone);
            ASSERT_EQ(found_.size(), brute_force(entries_, query).size());
            ASSERT_NO_FATAL_FAILURE(drain_and_compare(query));
        }
    }
}

TEST_F(NearestScanTest, PutsInfinityThenNaNThenNullLast) {
    std::vector<Entry> entries = generate(Dataset::kUniform, 500);
    set_null(entries[0], kY);
    entries[1].key[kX] = float_key(-NAN);
    entries[2].key[kZ] = float_key(-HUGE_VAL);
    build(entries, {2});
    start(kCentre);
    fetch();
    ASSERT_EQ(found_.size(), entries.size());
    EXPECT_TRUE(std::equal(found_.rbegin(), found_.rbegin() + 3, entries.begin()));
}

TEST_F(NearestScanTest, LeavesOutDeadEntries) {
    build(generate(Dataset::kUniform, 2000), {2, 0});
    const auto is_dead = [](const Entry& entry) { return entry.key[kX] > float_key(0.3); };
    for (MemoryRun& run : runs_) run.mark_dead(is_dead);
    std::erase_if(entries_, is_dead);
    start(kCentre);
    fetch();
    drain_and_compare();
}

TEST_F(NearestScanTest, ReadsFewPagesForAFewNeighbours) {
    for (const Dataset dataset : {Dataset::kUniform, Dataset::kIdentical}) {
        build(generate(dataset, 20000), {2});
        start(kCentre);
        fetch(5);
        EXPECT_LE(runs_[0].reads, 60U) << name_of(dataset);
        drain_and_compare();
    }
}

TEST_F(NearestScanTest, StopsAtItsMemoryLimitAndDrainsTheRest) {
    build(generate(Dataset::kUniform, 3000), {2, 0}, 20);
    for (const size_t max_bytes : {0, 5000, 10000, 20000, 30000}) {
        start(kCentre);
        EXPECT_EQ(fetch(SIZE_MAX, max_bytes), Outcome::kOutOfMemory) << max_bytes;
        drain_and_compare();
    }
}

TEST_F(NearestScanTest, StaysNearItsMemoryLimitOnASphere) {
    std::vector<Entry> entries = generate(Dataset::kUniform, 30000);
    for (Entry& entry : entries) {
        const double radius = sql_distance(kCentre, entry).second;
        for (Key& key : entry.key) key = float_key((float_of(key) - 0.5) / radius);
    }
    build(entries, {0});
    constexpr size_t kMaxBytes = 100000;
    const HostScope scope;
    start({0, 0, 0});
    EXPECT_EQ(fetch(SIZE_MAX, kMaxBytes), Outcome::kOutOfMemory);
    EXPECT_LT(scope.peak_bytes(), 2 * kMaxBytes);
    drain_and_compare();
}

TEST_F(NearestScanTest, StartsAgainWithoutLeaking) {
    build(generate(Dataset::kUniform, 2000), {2, 1}, 20);
    const auto bytes_after_a_scan = [&] {
        start(kCentre);
        fetch(30);
        return scope_.bytes_in_use();
    };
    bytes_after_a_scan();  // the list of free branches grows at the first restart
    const size_t first = bytes_after_a_scan();
    for (int round = 0; round < 20; round++) ASSERT_EQ(bytes_after_a_scan(), first);
    drain_and_compare();
}

TEST_F(NearestScanTest, StartsAgainAfterAnErrorInsideANode) {
    build(generate(Dataset::kUniform, 500), {0});
    MemoryRun damaged = runs_[0];
    const std::span<const Link> links = TreeNode(damaged, damaged.header().root.to).links();
    ASSERT_GT(links.size(), 1U);
    const_cast<Link&>(links.back()).to.height = UINT8_MAX;
    scan_.start();
    scan_.add_run(damaged, MemoryRun::kHeader, {}, Target::point(kCentre));
    EXPECT_THROW(fetch(), Damage);

    start(kCentre);
    fetch();
    drain_and_compare();
}

TEST_F(NearestScanTest, EndsQuietlyWhenTheRunIsTakenAway) {
    build(generate(Dataset::kUniform, 600), {2});
    const Query query = pit_query();
    const std::vector<Entry> matches = brute_force(entries_, query);
    origin_ = kCentre;
    for (size_t reads = 0;; reads++) {
        VanishingSource source(runs_[0], reads);
        found_.clear();
        scan_.start();
        scan_.add_run(source, MemoryRun::kHeader, query, Target::point(kCentre));
        ASSERT_EQ(fetch(), Outcome::kDone);
        ASSERT_TRUE(
            std::ranges::includes(matches, sorted_by_row(found_), {}, &Entry::row, &Entry::row));
        if (!source.vanished) break;
    }
    drain_and_compare(query);
}

TEST_F(NearestScanTest, GivesStandInsThatAreNoFartherAndOnTheSameSideOfTheHorizon) {
    build(generate(Dataset::kUniform, 5000), {2});
    Target target;
    target.measure(kX, {0.4, 0.4});
    target.measure(kY, {0.5, 0.51});
    size_t stand_ins = 0;
    for (int step = 1; step <= 20; step++) {
        const Key horizon = float_key(step * 0.02);
        scan_.start();
        scan_.add_run(runs_[0], MemoryRun::kHeader, {}, target, horizon);
        std::vector<Entry> found;
        Key last = 0;
        for (Neighbour neighbour; scan_.next(SIZE_MAX, neighbour) == Outcome::kFound;) {
            const Key distance = target.distance_to(
                *std::ranges::lower_bound(entries_, neighbour.entry.row(), {}, &Entry::row));
            ASSERT_TRUE(last <= neighbour.distance && neighbour.distance <= distance);
            ASSERT_EQ(neighbour.distance <= horizon, distance <= horizon);
            last = neighbour.distance;
            stand_ins += neighbour.entry.is_unsure() ? 1 : 0;
            found.push_back(neighbour.entry);
        }
        ASSERT_TRUE(rows_agree(sorted_by_row(found), entries_));
    }
    EXPECT_GT(stand_ins, entries_.size());
}

}  // namespace
}  // namespace range3d::testing
