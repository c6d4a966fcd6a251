#include "server/expressions.h"

#include "server/compat.h"

extern "C" {
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "optimizer/optimizer.h"
#include "utils/builtins.h"
#include "utils/syscache.h"
}

namespace range3d {
namespace {

bool is_forbidden(Oid function, void* root) {
    return !may_execute(static_cast<PlannerInfo*>(root), function);
}

bool calls_forbidden_function(Node* node, void* root) {
    return node != nullptr && (check_functions_in_node(node, is_forbidden, root) ||
                               walk_expression(node, calls_forbidden_function, root));
}

}  // namespace

Node* float_constant(double value) {
    return reinterpret_cast<Node*>(makeConst(FLOAT8OID, -1, InvalidOid, sizeof(float8),
                                             Float8GetDatum(value), false, FLOAT8PASSBYVAL));
}

Oid find_function(const char* name, Oid schema, std::span<const Oid> types) {
    oidvector* vector = buildoidvector(types.data(), static_cast<int>(types.size()));
    return GetSysCacheOid3(PROCNAMEARGSNSP, Anum_pg_proc_oid, CStringGetDatum(name),
                           PointerGetDatum(vector), ObjectIdGetDatum(schema));
}

Node* call_of(const char* name, Oid schema, std::initializer_list<Node*> given) {
    Oid types[FUNC_MAX_ARGS];
    List* arguments = NIL;
    for (Node* argument : given) {
        if (argument == nullptr) return nullptr;
        types[list_length(arguments)] = getBaseType(exprType(argument));
        arguments = lappend(arguments, argument);
    }
    const Oid function = find_function(name, schema, {types, given.size()});
    if (!OidIsValid(function)) return nullptr;
    return reinterpret_cast<Node*>(makeFuncExpr(function, get_func_rettype(function), arguments,
                                                InvalidOid, InvalidOid, COERCE_EXPLICIT_CALL));
}

Expr* comparison_of(PlannerInfo* root, Oid family, int strategy, Expr* column, Node* value) {
    if (value == nullptr || !may_execute(root, value)) return nullptr;
    const Oid id =
        get_opfamily_member(family, getBaseType(exprType(reinterpret_cast<Node*>(column))),
                            getBaseType(exprType(value)), static_cast<int16>(strategy));
    if (!OidIsValid(id) || !may_execute(root, get_opcode(id))) return nullptr;
    return make_opclause(id, get_op_rettype(id), false, column, reinterpret_cast<Expr*>(value),
                         InvalidOid, InvalidOid);
}

Oid schema_of_type(Oid type) {
    return GetSysCacheOid1(TYPEOID, Anum_pg_type_typnamespace, ObjectIdGetDatum(type));
}

bool may_execute(PlannerInfo* root, Oid function) {
    if (has_execute_right(function, ACL_ID_PUBLIC)) return true;
    root->glob->dependsOnRole = true;
    return has_execute_right(function, GetUserId());
}

bool may_execute(PlannerInfo* root, Node* expression) {
    return !calls_forbidden_function(expression, root);
}

Node* fold_constants(PlannerInfo* root, Node* expression) {
    return may_execute(root, expression) ? eval_const_expressions(root, expression) : expression;
}

}  // namespace range3d
