// These recognise a call of a function that a class serves, and derive its condition on boxes.
#pragma once

#include "classes/column_class.h"
#include "paths/index_paths.h"

namespace range3d {

// Null unless the condition calls a function that the column's class serves.
const ServedFunction* function_called_by(Expr* condition, const ColumnClass& kind, Oid type);

// The class's index condition for such a call, whose argument `column` is. Null if there is none.
Expr* derive_condition(PlannerInfo* root, const ServedFunction& function, const FuncExpr& call,
                       Expr* column, Oid family, int axes);

}  // namespace range3d
