// NaNs and NULLs sort above infinity, so a side that is open only up to infinity would cut them off
// and void the bound. On an axis that has any, they get structures of their own.
//
//   links: | numbers | NaNs | NULLs |
//   keys:  | axis |
#pragma once

#include "core/guarantee/parameters.h"
#include "core/tree/step.h"

namespace range3d {

enum ValueClass : uint8_t { kNumbers, kNaNs, kNulls };
constexpr size_t kValueClasses = 3;

// The set must not be empty, and remains usable.
Link build_value_classes(GuaranteeContext& context, EntrySet& set, Sides shape);

// The node's axis. Reports a node of the wrong form.
int axis_of_value_classes(const TreeNode& node);

void expand_value_classes(const TreeNode& node, const Step& step, const Query& query,
                          Vec<Step>& out);

}  // namespace range3d
