// ANALYZE's sample gives the share of rows whose point lies in a box.
#pragma once

#include "estimators/box_shape.h"

namespace range3d {

// The same as PostgreSQL's for its own containment operators.
constexpr double kDefaultSelectivity = 0.001;

// Returns false if `point` has no joint statistics. `function` is the one that the clause calls;
// it decides whether statistics may be used that the user could not read.
bool estimate_points_in(PlannerInfo* root, Node* point, const BoxShape& shape, Oid function,
                        double* selectivity);

// Turns the share of matching pairs into what the kind of join asks for.
double join_selectivity(PlannerInfo* root, const SpecialJoinInfo* join, double pairs);

}  // namespace range3d
