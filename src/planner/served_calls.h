// Every condition that is no operator of a class reaches the index as a call of a function that the
// class serves. A bound on a distance, "p <-> c < r", is first turned into such a call.
#pragma once

#include "classes/column_class.h"
#include "planner/index_paths.h"

namespace range3d {

// Null unless the condition calls a function that the column's class serves.
const ServedFunction* function_called_by(Expr* condition, const ColumnClass& kind, Oid type);

// The class's index condition for such a call, whose argument `column` is. Null if there is none.
Expr* derive_condition(PlannerInfo* root, const ServedFunction& function, const FuncExpr& call,
                       Expr* column, Oid family, int axes);

// A call that is true wherever the condition is, if that bounds the distance of one of the indexes'
// columns. Otherwise null.
Expr* call_implied_by(Expr* condition, const List* indexes);

}  // namespace range3d
