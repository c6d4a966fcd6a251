// Streams the matches of a query in several runs by their distance from a point: a best-first
// search, which opens a node or page only when nothing nearer is left. All axes must be kFloat.
#pragma once

#include <optional>

#include "core/run/run_reader.h"

namespace range3d {

struct Neighbour {
    Entry entry;

    // The key of the distance, so that NaN follows Infinity as it does in SQL.
    Key distance;
};

constexpr Key kNaNDistance = float_key(__builtin_nan(""));
constexpr Key kNullDistance = kMaxKey;

using Position = std::array<double, kAxes>;

Key distance_key(const Position& origin, const Entry& entry);

// Holds every entry whose distance from the origin is at most this finite one.
Query cube_around(const Position& origin, Key distance);

class NearestScan {
public:
    // May be called again at any time, and then reuses its memory.
    void start(const Position& origin, const Query& query);

    // The source must stay valid until the scan ends.
    void add_run(PageSource& source, PageId header);

    // Entries that are in no run. They must match the query.
    void add_entries(std::span<const Entry> entries);

    // A finite distance within which at least `count` matches lie, if the nearest data page shows
    // one. Call it before any entries are added or reported.
    std::optional<Key> distance_holding(size_t count);

    enum class Outcome : uint8_t { kFound, kDone, kOutOfMemory };

    // The entries of open pages can grow to a whole run's, as on a sphere around the origin. Past
    // `max_bytes` the search stops, and the caller sorts what drain() gives.
    Outcome next(size_t max_bytes, Neighbour& out);

    // Appends some of the matches not yet reported, in no order. False when none is left.
    bool drain(Vec<Entry>& out);

private:
    struct Run {
        RunReader reader;
        Route route;
    };

    // A step not yet taken, or the unreported matches of a page.
    struct Branch {
        Step step;
        uint32_t run;
        uint32_t count;    // of the matches; zero for a step
        uint32_t nearest;  // among the matches
        Entry* entries;
        Key* distances;
    };

    struct Queued {
        Key distance;  // a lower bound for a step
        bool is_step;
        uint32_t branch;

        // On a tie matches go first, so that duplicates do not open all their pages.
        bool operator<(const Queued& other) const {
            return distance != other.distance ? distance > other.distance : is_step > other.is_step;
        }
    };

    uint32_t add_branch(const Branch& branch);
    void queue_steps(uint32_t run);
    void queue_matches(uint32_t branch);
    void release_branch(uint32_t branch);
    void open(const Branch& branch, Vec<Entry>& matches);
    bool take_nearest_step();

    Position origin_ = {};
    Query query_;
    Vec<Run> runs_;
    Vec<Branch> branches_;
    Vec<uint32_t> free_branches_;
    Vec<Queued> queue_;  // a heap
    size_t bytes_ = 0;
    Vec<Step> new_steps_;
    Vec<Entry> new_matches_;
};

}  // namespace range3d
