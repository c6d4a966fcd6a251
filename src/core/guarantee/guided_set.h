// Lemma 2's guided set is a small set that answers the queries of one shape in O(1 + k/B) page
// reads.
//
//   links: | its own pages | guide |
//
// The guide is a reduction for each two-sided axis in turn, ending in dominance lists, or in a
// plain list where few entries are left. Where the guide leads nowhere, the own pages are few
// enough to read. A set that needs no guide at all is only its page list.
#pragma once

#include "core/guarantee/parameters.h"
#include "core/tree/step.h"

namespace range3d {

// Reorders the entries, of which there are at most small_set_entries().
Link build_guided_set(GuaranteeContext& context, std::span<Entry> entries, Sides shape);
Link build_guided_set(GuaranteeContext& context, EntrySet& set, Sides shape);

// Appends the data pages to read, each with the part of the query that it answers for.
void search_guided_set(PageSource& source, const TreeNode& node, const Box& query, Vec<Step>& out);

}  // namespace range3d
