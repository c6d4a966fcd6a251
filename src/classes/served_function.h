// A served function is one that an index can search for, although it is no operator of the class.
// The class derives a condition from it that holds for all of its rows, and the function then
// filters what that finds.
#pragma once

#include "server/expressions.h"

extern "C" {
#include "access/stratnum.h"
}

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

    // It holds wherever the class's distance is at most a radius that is finite, or even infinite.
    bool bounds_distance = false;
    bool bounds_any_distance = false;
};

}  // namespace range3d
