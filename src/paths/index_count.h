// The second step of planning a scan counts, in the index, the rows of the conditions whose values
// are known.
#pragma once

#include "paths/index_paths.h"
#include "search/match_count.h"

namespace range3d {

struct IndexCount : MatchCount {
    IndexOptInfo* index;
    List* conditions;  // the RestrictInfos as they were written

    // Of the matches, those that pass the conditions as written.
    double rows;

    // With either, those are only an upper bound.
    bool is_rough;    // the index leaves out part of a condition, such as an axis
    bool is_derived;  // it was given only a function's box

    bool is_upper_bound() const { return is_rough || is_derived; }
};

// What the counts for a table's paths leave for its other paths, and for its estimate of rows.
struct TableCounts {
    const RelOptInfo* table;
    List* counts;
    bool has_unknown_box;  // a path has a condition on a parameter of the statement

    // These are handed on from table to table, for the partitions of one.
    List* siblings;
    List* region_constants;
};

// Null if the path has no such conditions, or the user may not see every row.
const IndexCount* count_rows(PlannerInfo* root, const IndexPath* path, const Columns& columns,
                             PinnedRuns& runs, TableCounts& table);

// Whether the operation with these arguments is a condition of a partition that will be counted.
// Its estimator may then spare itself the sample, which is slow to search for many partitions.
bool will_be_counted(PlannerInfo* root, const List* arguments, Node* column);

// Entries of dead rows are counted too, so an index with more than its table has rows is scaled
// down.
inline double share_of_table(const IndexCount& count, double entries) {
    return entries / std::max({1.0, count.index->rel->tuples, count.live_entries});
}

}  // namespace range3d
