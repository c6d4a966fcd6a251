// A served function is one that an index can search for, although it is no operator of the class.
//
// If it has a predicate, the index is given the call as a region value, and searches for its shape.
// Otherwise, and where the extension has not been updated to 1.2, the class derives a condition on
// boxes that holds for all of its rows. The function then filters what that finds.
#pragma once

#include <array>

#include "regions/region_value.h"

namespace range3d {

// A call of one on a column of an index.
struct ServedCall {
    PlannerInfo* root;
    Oid family;  // the column's
    int axes;
    Oid schema;  // the function's
    Expr* column;
    Node* operand;
    Node* radius;
    bool is_commuted;  // the column is the second argument

    Expr* compare(StrategyNumber strategy, Node* value) const {
        return comparison_of(root, family, strategy, column, value);
    }
};

struct ServedFunction {
    const char* name;  // in the schema of the column's type
    Expr* (*derive)(const ServedCall& call);
    bool has_radius = false;  // as its third argument

    // By whether the column is its first argument or its second.
    std::array<Predicate, 2> predicates = {};
};

}  // namespace range3d
