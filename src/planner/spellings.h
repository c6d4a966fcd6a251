// A spelling is a way to write a radius, a tile or a distance that no operator class can describe,
// such as "ST_DistanceSphere(geom, c) <= r". spelling_table.h lists them. For each, these make what
// an index can take in its place, while the query's own words still decide.
#pragma once

#include "paths/index_paths.h"

namespace range3d {

struct SpellingContext {
    PlannerInfo* root;
    const List* indexes;  // range3d's, of one table
    List*& constants;     // as for RegionValue::expression_for()
};

struct ImpliedCall {
    Expr* call = nullptr;
    bool has_good_estimate = false;  // if not, it is taken to pass few rows, whatever its radius
};

// A call that is true wherever the condition is, and that reaches one of the indexes. Null if there
// is none.
ImpliedCall call_implied_by(Expr* condition, const SpellingContext& context);

// An operation that has the value of the sort key, and that one of them can order by. Likewise.
Expr* ordering_equal_to(Expr* sort_key, const SpellingContext& context);

}  // namespace range3d
