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

// InvalidOid if the schema has none. search_path plays no part.
Oid find_function(const char* name, Oid schema, std::span<const Oid> types);

// Null if an argument is, or there is no such function.
Node* call_of(const char* name, Oid schema, std::initializer_list<Node*> arguments);

// By a family's operator. Null if the value is, or the user may not execute all of it.
Expr* comparison_of(PlannerInfo* root, Oid family, int strategy, Expr* column, Node* value);

Oid schema_of_type(Oid type);

// The executor demands the right to every function in a plan, also to those that the query does not
// name. If the answer depends on the user, so does the plan from now on.
bool may_execute(PlannerInfo* root, Oid function);
bool may_execute(PlannerInfo* root, Node* expression);

// As eval_const_expressions(), but raises no error for want of such a right.
Node* fold_constants(PlannerInfo* root, Node* expression);

}  // namespace range3d
