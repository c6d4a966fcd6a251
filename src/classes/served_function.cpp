#include "classes/served_function.h"

extern "C" {
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
}

namespace range3d {

Expr* ServedCall::compare(StrategyNumber strategy, Node* value) const {
    if (value == nullptr) return nullptr;
    const Oid id =
        get_opfamily_member(family, getBaseType(exprType(reinterpret_cast<Node*>(column))),
                            getBaseType(exprType(value)), static_cast<int16>(strategy));
    if (!OidIsValid(id)) return nullptr;
    Expr* condition = make_opclause(id, BOOLOID, false, column, reinterpret_cast<Expr*>(value),
                                    InvalidOid, InvalidOid);
    set_opfuncid(castNode(OpExpr, condition));
    return may_execute(root, get_opcode(id)) && may_execute(root, value) ? condition : nullptr;
}

}  // namespace range3d
