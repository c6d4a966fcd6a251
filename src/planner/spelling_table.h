// This table lists the spellings (see spellings.h), and finds the one that an expression has.
#pragma once

#include <optional>

#include "paths/index_paths.h"
#include "regions/region_value.h"
#include "types/postgis_value.h"

namespace range3d {

// A call that has an index's column on one side, perhaps inside a wrapper.
struct Candidate {
    IndexOptInfo* index;
    Oid family;
    Expr* column;
    const FuncExpr* wrapper;
    Oid function;
    std::span<Node*> arguments;
    int position;

    Node* operand() const { return arguments[1 - position]; }

    bool has_constant_shape() const {
        const auto* value = reinterpret_cast<const Const*>(operand());
        return IsA(value, Const) && !value->constisnull &&
               !PostgisValue(value->constvalue, value->consttype).is_point();
    }

    PostgisTypmod typmod() const {
        int32 typmod = exprTypmod(reinterpret_cast<Node*>(column));
        getBaseTypeAndTypmod(exprType(reinterpret_cast<Node*>(column)), &typmod);
        return PostgisTypmod(typmod);
    }
};

// The functions come with the column's type. Those that give a float8 are distances.
struct Spelling {
    const char* function;
    const char* wrapper;
    Predicate predicate;
    bool (*admits)(const Candidate& call) = nullptr;

    // A served function that holds within any finite radius, or even within an infinite one. It has
    // an estimator of its own, and needs no update of the extension.
    const char* within = nullptr;
    bool takes_infinity = false;
    bool is_estimated_by_radius = false;
};

// Looks at no catalog, as every condition of the table comes here.
std::optional<Candidate> candidate_in(Node* node, const List* indexes);

// Null if it has none.
const Spelling* spelling_of(const Candidate& call);

}  // namespace range3d
