#include "planner/postgis_functions.h"

#include <string_view>

#include "classes/geometry.h"
#include "planner/index_count.h"
#include "search/derived_conditions.h"
#include "server/expressions.h"

extern "C" {
#include "access/htup_details.h"
#include "catalog/pg_am.h"
#include "catalog/pg_namespace.h"
#include "catalog/pg_opfamily.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"
}

namespace range3d {
namespace {

FormData_pg_opfamily read_family(Oid family) {
    HeapTuple tuple = SearchSysCache1(OPFAMILYOID, ObjectIdGetDatum(family));
    if (!HeapTupleIsValid(tuple)) elog(ERROR, "cache lookup failed for operator family %u", family);
    const FormData_pg_opfamily form = *reinterpret_cast<Form_pg_opfamily>(GETSTRUCT(tuple));
    ReleaseSysCache(tuple);
    return form;
}

// The arguments of the ST_Expand() that PostGIS has put around a function's operand, if any.
List* expansion_in(const FuncExpr& call, const OpExpr& condition) {
    const auto* operand = static_cast<Node*>(lsecond(condition.args));
    if (list_length(call.args) < 3 || !IsA(operand, FuncExpr)) return NIL;
    List* arguments = reinterpret_cast<const FuncExpr*>(operand)->args;
    return list_length(arguments) == 2 && lsecond(arguments) == lthird(call.args) ? arguments : NIL;
}

Node* with_constant(const char* function, Node* value, double constant) {
    return call_of(function, PG_CATALOG_NAMESPACE,
                   lappend(lappend(NIL, value), float_constant(constant)));
}

// A difference just above the radius can round to it. A float4 box hides that, except for a side at
// 0, where float4s are closer together than the error.
void widen_radius(PlannerInfo* root, List* expansion) {
    constexpr double kBeyondAnyBox = 1e300;
    Node* radius =
        with_constant("float8smaller", static_cast<Node*>(lsecond(expansion)), kBeyondAnyBox);
    radius = with_constant("float8larger", radius, -kBeyondAnyBox);
    lsecond(expansion) = fold_constants(root, with_constant("float8mul", radius, 1 + 1e-14));
}

// The functions take places that are some micrometres apart for one. That too shows at 0: at the
// poles, the equator and the date line.
void widen_geography(OpExpr& condition, Oid postgis_schema) {
    auto* operand = static_cast<Node*>(lsecond(condition.args));
    Node* metres = float_constant(0x1p-10);
    const List* arguments =
        IsA(operand, FuncExpr) ? reinterpret_cast<FuncExpr*>(operand)->args : NIL;
    if (arguments != NIL && equal(llast(arguments), metres)) return;
    Node* widened = call_of("_st_expand", postgis_schema, lappend(lappend(NIL, operand), metres));
    if (widened != nullptr) lsecond(condition.args) = widened;
}

// The function's own operand gives way to a box on just those axes that bound its answer.
void add_z(PlannerInfo* root, OpExpr& condition, void*& operand, Oid family, Oid nd_overlap) {
    Node* box =
        call_of("range3d_diagonal", read_family(family).opfnamespace, lappend(NIL, operand));
    if (box == nullptr || !may_execute(root, box) || !may_execute(root, get_opcode(nd_overlap)))
        return;
    operand = eval_const_expressions(root, box);
    set_operator(condition, nd_overlap);
}

// A derived condition belongs to the paths of one index, so it may be changed in place. Each of
// those paths comes here, and only the first finds anything to do.
void refine(PlannerInfo* root, const FuncExpr& call, OpExpr& condition, const Column& column,
            Oid family) {
    const auto overlap_in = [&](GeometryArithmetic arithmetic) {
        return get_opfamily_member(family, column.type, column.type,
                                   static_cast<int16>(arithmetic + RTOverlapStrategyNumber));
    };
    const Oid schema = get_func_namespace(call.funcid);
    if (schema != get_func_namespace(get_opcode(condition.opno))) return;
    condition.inputcollid = kDerivedConditionMark;
    if (type_has_name(column.type, "geography") && condition.opno == overlap_in(kFloats2d))
        widen_geography(condition, schema);
    if (!type_has_name(column.type, "geometry")) return;
    List* expansion = expansion_in(call, condition);
    if (expansion != NIL) {
        // For ST_DFullyWithin, PostGIS 3.5.2 asks for rows that contain the expanded box instead.
        set_operator(condition, overlap_in(kFloats2d));
        widen_radius(root, expansion);
    }
    if (condition.opno != overlap_in(kFloats2d)) return;

    // Each is false for geometries whose boxes are apart in Z, or further apart than its radius.
    const std::string_view name = get_func_name(call.funcid);
    const bool is_3d =
        name == "st_3dintersects" || name == "st_3ddwithin" || name == "st_3ddfullywithin";
    if (is_3d && column.key_count == kAxes && OidIsValid(overlap_in(kFloatsNd))) {
        void*& operand = expansion != NIL ? linitial(expansion) : lsecond(condition.args);
        add_z(root, condition, operand, family, overlap_in(kFloatsNd));
    }
}

}  // namespace

Oid stand_in_family(Oid family) {
    const FormData_pg_opfamily form = read_family(family);
    char name[NAMEDATALEN];
    snprintf(name, sizeof(name), "range3d_%s", NameStr(form.opfname));
    return GetSysCacheOid3(OPFAMILYAMNAMENSP, Anum_pg_opfamily_oid, ObjectIdGetDatum(GIST_AM_OID),
                           CStringGetDatum(name), ObjectIdGetDatum(form.opfnamespace));
}

void refine_derived_conditions(PlannerInfo* root, IndexPath* path, Relation index,
                               const Columns& columns) {
    ListCell* cell = nullptr;
    foreach (cell, path->indexclauses) {
        const auto* clause = lfirst_node(IndexClause, cell);
        Expr* written = clause->rinfo->clause;
        Expr* derived = condition_in(clause);
        if (IsA(written, FuncExpr) && IsA(derived, OpExpr)) {
            refine(root, *reinterpret_cast<FuncExpr*>(written), *reinterpret_cast<OpExpr*>(derived),
                   columns[clause->indexcol], index->rd_opfamily[clause->indexcol]);
        }
    }
}

}  // namespace range3d
