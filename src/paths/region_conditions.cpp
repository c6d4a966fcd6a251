#include "paths/region_conditions.h"

extern "C" {
#include "access/htup_details.h"
#include "catalog/pg_amop.h"
#include "optimizer/optimizer.h"
#include "utils/catcache.h"
#include "utils/syscache.h"
}

namespace range3d {

Oid region_type_of(Oid family) {
    Oid type = InvalidOid;
    CatCList* members = SearchSysCacheList1(AMOPSTRATEGY, ObjectIdGetDatum(family));
    for (int i = 0; i < members->n_members; i++) {
        const auto* member = reinterpret_cast<Form_pg_amop>(GETSTRUCT(&members->members[i]->tuple));
        if (member->amopstrategy == kNearRegionStrategy) type = member->amoprighttype;
    }
    ReleaseCatCacheList(members);
    return type;
}

Expr* near_region_of(PlannerInfo* root, const ServedFunction& function, const FuncExpr& call,
                     Expr* column, IndexOptInfo* index, Oid family, List*& constants) {
    const int position = equal(linitial(call.args), column) ? 0 : 1;
    const Predicate predicate = function.predicates[position];
    const Oid type = predicate != Predicate::kNone ? region_type_of(family) : InvalidOid;
    if (!OidIsValid(type)) return nullptr;
    const std::optional<RegionCall> region = RegionCall::of(call, position, predicate);
    // PostGIS has not looked at a fourth argument.
    if (!region || !is_pseudo_constant_for_index(
                       root, reinterpret_cast<Node*>(region->other_arguments()), index))
        return nullptr;
    return comparison_of(root, family, kNearRegionStrategy, column,
                         RegionValue::expression_for(*region, type, constants));
}

Expr* in_region_of(PlannerInfo* root, const IndexClause* clause, Oid family) {
    if (region_strategy_of(clause, family) != kNearRegionStrategy ||
        !IsA(clause->rinfo->clause, FuncExpr))
        return nullptr;
    const FuncExpr& call = *castNode(FuncExpr, clause->rinfo->clause);
    const RegionValue& region = RegionValue::constant_in(operand_in(clause));
    if (call.funcid != region.function() || !region.is_plain_call() ||
        !may_execute(root, call.funcid))
        return nullptr;
    return comparison_of(root, family, kInRegionStrategy, column_in(clause), operand_in(clause));
}

StrategyNumber region_strategy_of(const IndexClause* clause, Oid family) {
    Expr* condition = condition_in(clause);
    const int strategy = IsA(condition, OpExpr)
                             ? get_op_opfamily_strategy(castNode(OpExpr, condition)->opno, family)
                             : 0;
    return takes_region(strategy) ? static_cast<StrategyNumber>(strategy) : 0;
}

}  // namespace range3d
