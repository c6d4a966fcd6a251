#include "planner/hashed_columns.h"

#include "classes/hashed.h"
#include "server/expressions.h"

extern "C" {
#include "access/genam.h"
#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "utils/lsyscache.h"
#include "utils/typcache.h"
}

namespace range3d {
namespace {

Oid equality_for_all_types(Oid family) {
    return get_opfamily_member(family, ANYELEMENTOID, ANYELEMENTOID, BTEqualStrategyNumber);
}

// False unless the operator is the one that ours calls. It may compare two types, whose hashes the
// index could not tell apart, or belong to a hash class that disagrees with the B-tree's.
template <typename Operation>
bool replace_operator(Operation& operation, Oid family) {
    if (op_in_opfamily(operation.opno, family)) return true;
    const Oid type = exprType(static_cast<Node*>(linitial(operation.args)));
    if (operation.opno != lookup_type_cache(type, TYPECACHE_EQ_OPR)->eq_opr) return false;
    set_operator(operation, equality_for_all_types(family));
    return true;
}

// Null if the index cannot take it. Other paths share the original.
IndexClause* with_own_operator(const IndexClause* original, Oid family) {
    auto* condition = static_cast<RestrictInfo*>(copyObjectImpl(linitial(original->indexquals)));
    Expr* expression = condition->clause;
    if (IsA(expression, OpExpr) && !replace_operator(*castNode(OpExpr, expression), family))
        return nullptr;
    if (IsA(expression, ScalarArrayOpExpr) &&
        !replace_operator(*castNode(ScalarArrayOpExpr, expression), family))
        return nullptr;
    auto* clause = make<IndexClause>(*original);
    clause->indexquals = lappend(NIL, condition);
    return clause;
}

}  // namespace

void show_hash_families(IndexOptInfo* info) {
    for (int i = 0; i < info->nkeycolumns; i++) {
        if (info->opcintype[i] != ANYELEMENTOID || info->hypothetical ||
            !OidIsValid(equality_for_all_types(info->opfamily[i])))
            continue;
        const Oid family = hash_family_of(
            getBaseType(get_atttype(info->indexoid, static_cast<AttrNumber>(i + 1))));
        if (OidIsValid(family)) info->opfamily[i] = family;
    }
}

void use_own_operators(IndexPath* path, Relation index) {
    List* clauses = NIL;
    ListCell* cell = nullptr;
    foreach (cell, path->indexclauses) {
        auto* clause = lfirst_node(IndexClause, cell);
        if (index->rd_opcintype[clause->indexcol] == ANYELEMENTOID)
            clause = with_own_operator(clause, index->rd_opfamily[clause->indexcol]);
        if (clause != nullptr) clauses = lappend(clauses, clause);
    }
    path->indexclauses = clauses;
}

}  // namespace range3d
