// A guaranteed run holds the paper's structure beside its layers. From the outside in:
//
//   value_classes.h              NaNs and NULLs apart from numbers
//   guaranteed_range_tree.h      Theorem 1 on y, Lemma 4 on z
//   guaranteed_priority_tree.h   Lemma 3 on x
//   guided_set.h                 Lemma 2, through reduction.h
//   dominance_lists.h            Lemma 1, through boundary.h
#pragma once

#include "core/build/build_context.h"
#include "core/tree/step.h"

namespace range3d {

// For the guarantee in the context's options. The set must not be empty, and remains usable.
NodeRef build_guaranteed_structure(BuildContext& context, EntrySet& set);

// Whether the query has a shape that the run's guarantee names.
bool is_guaranteed(const RunHeader& run, const Box& query);

// Appends the steps that follow from the step's node. Reports one of an unknown kind.
void expand_guaranteed_node(PageSource& source, const TreeNode& node, const Step& step,
                            const Query& query, Vec<Step>& out);

}  // namespace range3d
