#include "planner/function_calls.h"

extern "C" {
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"
}

namespace range3d {

Node* float_constant(double value) {
    return reinterpret_cast<Node*>(makeConst(FLOAT8OID, -1, InvalidOid, sizeof(float8),
                                             Float8GetDatum(value), false, FLOAT8PASSBYVAL));
}

Node* call_of(const char* name, Oid schema, List* arguments) {
    Oid types[FUNC_MAX_ARGS];
    for (int i = 0; i < list_length(arguments); i++)
        types[i] = getBaseType(exprType(static_cast<Node*>(list_nth(arguments, i))));
    const Oid function = GetSysCacheOid3(
        PROCNAMEARGSNSP, Anum_pg_proc_oid, CStringGetDatum(name),
        PointerGetDatum(buildoidvector(types, list_length(arguments))), ObjectIdGetDatum(schema));
    if (!OidIsValid(function)) return nullptr;
    return reinterpret_cast<Node*>(makeFuncExpr(function, get_func_rettype(function), arguments,
                                                InvalidOid, InvalidOid, COERCE_EXPLICIT_CALL));
}

}  // namespace range3d
