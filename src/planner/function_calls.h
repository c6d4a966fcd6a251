// Makes expressions for the planner.
#pragma once

#include "server/pg.h"

extern "C" {
#include "nodes/pg_list.h"
}

namespace range3d {

Node* float_constant(double value);

// Null if the schema has no such function. search_path plays no part.
Node* call_of(const char* name, Oid schema, List* arguments);

}  // namespace range3d
