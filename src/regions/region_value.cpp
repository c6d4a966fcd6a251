#include "regions/region_value.h"

#include <bit>
#include <cmath>

#include "core/base/vec.h"
#include "server/compat.h"

extern "C" {
#include "catalog/objectaccess.h"
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "utils/datum.h"
}

namespace range3d {
namespace {

static_assert(sizeof(RegionValue) == 56, "it has no padding, and the operand is aligned");

bool is_fixed(const Node* node) {
    return IsA(node, Const) ||
           (IsA(node, Param) && reinterpret_cast<const Param*>(node)->paramkind == PARAM_EXTERN);
}

Oid filler_of(Oid type) {
    const Oid types[] = {type, ANYOID};
    return find_function("range3d_region", schema_of_type(type), types);
}

}  // namespace

// A table's partitions and paths share one, as it may be large.
struct RegionValue::Made {
    RegionValue head;  // points to the operand that was copied
    Const* constant;
};

bool RegionValue::is_type(Oid type) {
    return OidIsValid(filler_of(type));
}

std::optional<RegionCall> RegionCall::of(const FuncExpr& call, int column_position,
                                         Predicate predicate) {
    const std::span<Node*> given = items_of<Node>(call.args);
    const Oid type = exprType(given[0]);
    const Oid types[] = {type, type, FLOAT8OID, BOOLOID};
    if (given.size() < 2 || given.size() > std::size(types) || !func_strict(call.funcid) ||
        !std::ranges::equal(given, std::span(types, given.size()), {}, exprType))
        return std::nullopt;
    return RegionCall{call.funcid,
                      predicate,
                      column_position,
                      given[1 - column_position],
                      given.size() > 2 ? given[2] : nullptr,
                      given.size() > 3 ? given[3] : nullptr};
}

List* RegionCall::other_arguments() const {
    List* arguments = NIL;
    for (Node* argument : {operand, radius, option}) {
        if (argument != nullptr) arguments = lappend(arguments, argument);
    }
    return arguments;
}

Node* RegionValue::expression_for(const RegionCall& call, Oid type, List*& constants) {
    RegionValue head = {};
    head.function_ = call.function;
    head.wrapper_ = call.wrapper;
    head.predicate_ = call.predicate;
    head.column_position_ = static_cast<uint8>(call.column_position);
    head.is_bound_ = call.is_bound;
    head.has_fixed_operand_ = is_fixed(call.operand);
    List* missing = NIL;
    Node* const arguments[kArguments] = {call.operand, call.radius, call.option};
    for (int i = 0; i < kArguments; i++) {
        if (arguments[i] == nullptr) continue;
        head.types_[i] = exprType(arguments[i]);
        const Const* value = IsA(arguments[i], Const) ? castNode(Const, arguments[i]) : nullptr;
        if (value != nullptr && !value->constisnull && (value->constbyval || i == kOperand)) {
            head.values_[i] = value->constvalue;
        } else {
            head.missing_ |= 1 << i;
            missing = lappend(missing, arguments[i]);
        }
    }

    Const* constant = nullptr;
    for (const Made* made : items_of<Made>(constants)) {
        if (made->constant->consttype == type &&
            std::ranges::equal(std::as_bytes(std::span(&made->head, 1)),
                               std::as_bytes(std::span(&head, 1))))
            constant = made->constant;
    }
    if (constant == nullptr) {
        const Datum operand = head.values_[kOperand];
        const Size bytes =
            operand == 0 ? 0
                         : datumGetSize(operand, false, castNode(Const, call.operand)->constlen);
        auto* value = new (palloc(sizeof(RegionValue) + bytes)) RegionValue(head);
        if (operand != 0) memcpy(static_cast<void*>(value + 1), DatumGetPointer(operand), bytes);
        value->values_[kOperand] = 0;
        SET_VARSIZE(&value->varlena_header_, sizeof(RegionValue) + bytes);
        constant = makeConst(type, -1, InvalidOid, -1, PointerGetDatum(value), false, false);
        constants = lappend(constants, make<Made>(Made{head, constant}));
    }
    if (missing == NIL) return reinterpret_cast<Node*>(constant);

    const Oid filler = filler_of(type);
    if (!OidIsValid(filler)) return nullptr;
    return reinterpret_cast<Node*>(makeFuncExpr(filler, type, lcons(constant, missing), InvalidOid,
                                                InvalidOid, COERCE_EXPLICIT_CALL));
}

const RegionValue& RegionValue::constant_in(Node* expression) {
    if (IsA(expression, FuncExpr))
        expression = static_cast<Node*>(linitial(castNode(FuncExpr, expression)->args));
    return of(castNode(Const, expression)->constvalue);
}

Datum RegionValue::filled_with(std::span<const NullableDatum> arguments) const {
    if (std::popcount(missing_) != std::ssize(arguments))
        elog(ERROR, "wrong number of arguments for a region");
    auto* filled = make<RegionValue>(*this);
    SET_VARSIZE(&filled->varlena_header_, sizeof(RegionValue));
    filled->values_[kOperand] = operand();
    filled->missing_ = 0;
    for (int i = 0, next = 0; i < kArguments; i++) {
        if (is_missing(static_cast<Argument>(i))) filled->values_[i] = arguments[next++].value;
    }
    return PointerGetDatum(filled);
}

// In SQL, NaN is above every number.
double RegionValue::radius() const {
    const double value = has(kRadius) ? DatumGetFloat8(values_[kRadius]) : 0;
    if (!is_bound()) return value;
    return std::isnan(value) ? HUGE_VAL : std::max(value, 0.0);
}

NullableDatum RegionValue::call(FmgrInfo* function, Datum column) const {
    LOCAL_FCINFO(call, kArguments + 1);
    call->args[column_position_] = {column, false};
    call->args[1 - column_position_] = {operand(), false};
    short count = 2;
    for (const Argument argument : {kRadius, kOption}) {
        if (has(argument)) call->args[count++] = {value_of(argument), false};
    }
    InitFunctionCallInfoData(*call, function, count, InvalidOid, nullptr, nullptr);
    const Datum result = FunctionCallInvoke(call);
    return {result, call->isnull};
}

void RegionValue::check_rights() const {
    for (const Oid function : {function_, wrapper_}) {
        if (!OidIsValid(function)) continue;
        if (!has_execute_right(function, GetUserId()))
            aclcheck_error(ACLCHECK_NO_PRIV, OBJECT_FUNCTION, get_func_name(function));
        InvokeFunctionExecuteHook(function);
    }
}

}  // namespace range3d
