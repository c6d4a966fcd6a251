// These rules choose the runs to merge.
//
// Runs merge once together they are several times the largest of them. So every merge multiplies
// the size of an entry's run, which keeps both the number of runs and the writes logarithmic.
//
// An index with a guarantee spends more writes to keep three runs, whose sizes differ by the cube
// root of its size in buffers.
#pragma once

#include "upkeep/merge.h"

namespace range3d {

// Five runs of about one size.
constexpr double kDueGrowth = 4.5;

// For VACUUM, after which no run is as much as half of the next.
constexpr double kTidyGrowth = 1.5;

constexpr uint64 kAnySize = PG_UINT64_MAX;

// Takes the most runs, from the smallest up, that meet it: so a carry through several sizes is a
// single merge. Runs that others are merging or sweeping are left out.
struct MergeRule {
    double growth;
    uint64 max_entries;
    bool flush_buffer = false;  // a full one, if no merge meets the rule
    size_t max_runs = kMaxRuns;
};

// Takes no lock.
bool is_merge_due(Relation index, const MergeRule& rule);

// Replaces `inputs` by those that the rule chooses, and locks them without waiting. False if there
// are none.
bool lock_inputs(Relation index, const MergeRule& rule, Vec<RunSlot>& inputs);

// Does one merge. False if none meets the rule.
bool merge_by_rule(Relation index, const MergeRule& rule, MergeReason reason);

// A run is sparse if too much of it is dead: a quarter, or with a guarantee what its bound cannot
// hide.
bool has_sparse_run(Relation index);

// Merges by kTidyGrowth, just once so that steady inserts cannot keep the caller, and then rewrites
// the runs that are still sparse.
void tidy_runs(Relation index, uint64 max_entries);

}  // namespace range3d
