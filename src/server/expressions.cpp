#include "server/expressions.h"

#include "server/compat.h"

extern "C" {
#include "access/htup_details.h"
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

Node* call_of(const char* name, Oid schema, std::initializer_list<Node*> given) {
    Oid types[FUNC_MAX_ARGS];
    List* arguments = NIL;
    for (Node* argument : given) {
        if (argument == nullptr) return nullptr;
        types[list_length(arguments)] = getBaseType(exprType(argument));
        arguments = lappend(arguments, argument);
    }
    const Oid function = GetSysCacheOid3(
        PROCNAMEARGSNSP, Anum_pg_proc_oid, CStringGetDatum(name),
        PointerGetDatum(buildoidvector(types, list_length(arguments))), ObjectIdGetDatum(schema));
    if (!OidIsValid(function)) return nullptr;
    return reinterpret_cast<Node*>(makeFuncExpr(function, get_func_rettype(function), arguments,
                                                InvalidOid, InvalidOid, COERCE_EXPLICIT_CALL));
}

Oid schema_of_type(Oid type) {
    HeapTuple tuple = SearchSysCache1(TYPEOID, ObjectIdGetDatum(type));
    if (!HeapTupleIsValid(tuple)) elog(ERROR, "cache lookup failed for type %u", type);
    const Oid schema = reinterpret_cast<Form_pg_type>(GETSTRUCT(tuple))->typnamespace;
    ReleaseSysCache(tuple);
    return schema;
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
