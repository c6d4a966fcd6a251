// These make expressions for the planner, and check the rights to them.
#pragma once

#include <initializer_list>

#include "server/pg.h"

extern "C" {
#include "nodes/pathnodes.h"
#include "utils/lsyscache.h"
}

namespace range3d {

Node* float_constant(double value);

// Null if an argument is, or the schema has no such function. search_path plays no part.
Node* call_of(const char* name, Oid schema, std::initializer_list<Node*> arguments);

Oid schema_of_type(Oid type);

// The executor demands the right to every function in a plan, also to those that the query does not
// name. If the answer depends on the user, so does the plan from now on.
bool may_execute(PlannerInfo* root, Oid function);
bool may_execute(PlannerInfo* root, Node* expression);

// As eval_const_expressions(), but raises no error for want of such a right.
Node* fold_constants(PlannerInfo* root, Node* expression);

}  // namespace range3d
