// A nearest scan streams the matches of a query in several runs by their distance from a target. It
// opens a node or page only when nothing nearer is left.
#pragma once

#include <optional>

#include "core/base/target.h"
#include "core/run/run_reader.h"

namespace range3d {

struct Neighbour {
    Entry entry;
    Key distance;
    Place place;
};

class NearestScan {
public:
    // Makes it give extras, and take them in add_entries(). They last until the next call.
    void want_extras(size_t record_words) { memory_.extras = ExtraList(record_words); }
    ExtraList& extras() { return memory_.extras; }

    // May be called again at any time, and then reuses its memory. It forgets what is farther than
    // the limit, so next() gives none of that.
    void start(Key limit = kMaxKey);

    // The source must stay valid until the scan ends. A run may be added again for other entries.
    //
    // A caller that rechecks distances and conditions gives a horizon, if only kMaxKey. It may then
    // get Target::stand_in()s, which spares the lookups of coarse entries.
    void add_run(PageSource& source, PageId header, const Query& query, const Target& target,
                 std::optional<Key> horizon = {});

    // Entries that are in no run.
    void add_entries(std::span<const Entry> entries, Target target, Place place = {});

    // A finite distance within which about `count` matches lie, if the nearest data page shows one.
    // Call it when only runs have been added, and start again afterwards.
    std::optional<Key> distance_holding(size_t count);

    // Likewise among these. For a few it gives more, as they may be a sample.
    std::optional<Key> distance_holding(size_t count, std::span<const Entry> entries,
                                        const Target& target);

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
        Target target;
        std::optional<Key> horizon;
    };

    // A step not yet taken, or the unreported matches of a page.
    struct Branch {
        Step step;
        uint32_t run;
        uint32_t count;    // of the matches; zero for a step
        uint32_t nearest;  // among the matches
        Entry* entries;
        Key* distances;
        Word* records;
        Place place;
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

    size_t bytes_per_match() const;
    void attach_extras(const Branch& branch, std::span<Entry> entries);
    uint32_t add_branch(const Branch& branch);
    static void unlock_for_outline(const Run& run);
    void queue_steps(uint32_t run);
    void queue_matches(uint32_t branch, std::optional<Key> last = {});
    void release_branch(uint32_t branch);
    void open(const Branch& branch, Vec<Entry>& matches);
    void take_nearest_step();

    ReaderMemory memory_;
    Vec<Run> runs_;
    Vec<Branch> branches_;
    Vec<uint32_t> free_branches_;
    Vec<Queued> queue_;  // a heap
    size_t bytes_ = 0;
    Key limit_ = kMaxKey;
    Vec<Key> new_distances_;
    Vec<Step> new_steps_;
    Vec<Entry> new_matches_;
};

}  // namespace range3d
