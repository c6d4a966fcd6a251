// The index as the planner's statistics: it counts the conditions whose values are known.
#pragma once

#include "classes/columns.h"
#include "search/match_count.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace range3d {

struct IndexCount : MatchCount {
    IndexOptInfo* index;
    List* conditions;  // the RestrictInfos as they were written

    // Of the matches, those that pass the conditions as written.
    double rows;
};

// Null if the path has no such conditions, or the user may not see every row. The paths of one
// table share their counts.
const IndexCount* count_for_path(PlannerInfo* root, const IndexPath* path, const Columns& columns,
                                 PinnedRuns& runs);

bool may_see_every_row(PlannerInfo* root, const IndexOptInfo* index);

// Those made for the paths of the table that was planned last, if it is this one.
List* counts_for_table(const RelOptInfo* table);

// Whether a path of that table has a condition on a parameter of the statement.
bool has_unknown_box(const RelOptInfo* table);

// Entries of dead rows are counted too, so an index with more than its table has rows is scaled
// down.
inline double share_of_table(const IndexCount& count, double entries) {
    return entries / std::max({1.0, count.index->rel->tuples, count.live_entries});
}

// As the index gets it.
inline Expr* condition_in(const IndexClause* clause) {
    return linitial_node(RestrictInfo, clause->indexquals)->clause;
}

// What a condition compares its column with. Null for a test for NULL.
Node* operand_in(const IndexClause* clause);

}  // namespace range3d
