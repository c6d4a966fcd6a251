// A call of a served function reaches the index as a region value, in two steps. Every path gets
// the condition with &&#, which leaves the call in the plan's filter. A copy of a simple path then
// gets <@#, which stands in for the call.
#pragma once

#include "classes/column_class.h"
#include "paths/index_paths.h"

namespace range3d {

// InvalidOid before version 1.2 of the family's extension.
Oid region_type_of(Oid family);

// With &&#, for a call whose argument `column` is. Null if the index cannot take it as a region.
// `constants` is as for RegionValue::expression_for().
Expr* near_region_of(PlannerInfo* root, const ServedFunction& function, const FuncExpr& call,
                     Expr* column, IndexOptInfo* index, Oid family, List*& constants);

// The same with <@#. Null unless the clause has &&# for the very call that was written.
Expr* in_region_of(PlannerInfo* root, const IndexClause* clause, Oid family);

// Zero unless its operand is a region value.
StrategyNumber region_strategy_of(const IndexClause* clause, Oid family);

}  // namespace range3d
