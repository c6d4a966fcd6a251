#include "regions/region_value.h"

#include <bit>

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

static_assert(sizeof(RegionValue) == 40, "it has no padding, and the operand is aligned");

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

bool RegionValue::can_hold(const FuncExpr& call) {
    const std::span<Node*> arguments = items_of<Node>(call.args);
    if (arguments.size() < 2 || arguments.size() > kMaxArguments || !func_strict(call.funcid))
        return false;
    const Oid type = exprType(arguments[0]);
    const Oid types[] = {type, type, FLOAT8OID, BOOLOID};
    return std::ranges::equal(arguments, std::span(types, arguments.size()), {}, exprType);
}

void RegionValue::set_argument(int position, Datum value) {
    if (position < kRadiusPosition) {
        operand_ = value;
    } else if (position == kRadiusPosition) {
        radius_ = DatumGetFloat8(value);
    } else {
        option_ = DatumGetBool(value);
    }
}

Node* RegionValue::expression_for(const FuncExpr& call, int column_position, Predicate predicate,
                                  Oid type, List*& constants) {
    auto* operand = static_cast<Node*>(list_nth(call.args, 1 - column_position));
    RegionValue head = {};
    head.function_ = call.funcid;
    head.operand_type_ = exprType(operand);
    head.predicate_ = predicate;
    head.count_ = static_cast<uint8>(list_length(call.args));
    head.column_position_ = static_cast<uint8>(column_position);
    head.has_fixed_operand_ = is_fixed(operand);
    List* missing = NIL;
    for (int i = 0; i < head.count_; i++) {
        auto* argument = static_cast<Node*>(list_nth(call.args, i));
        if (i == column_position) continue;
        if (IsA(argument, Const) && !castNode(Const, argument)->constisnull) {
            head.set_argument(i, castNode(Const, argument)->constvalue);
        } else {
            head.missing_ |= 1 << i;
            missing = lappend(missing, argument);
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
        const Size bytes = head.operand_ == 0 ? 0
                                              : datumGetSize(head.operand_, false,
                                                             castNode(Const, operand)->constlen);
        auto* value = new (palloc(sizeof(RegionValue) + bytes)) RegionValue(head);
        std::copy_n(DatumGetPointer(head.operand_), bytes, reinterpret_cast<char*>(value + 1));
        value->operand_ = 0;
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
    filled->operand_ = operand();
    filled->missing_ = 0;
    for (int i = 0, next = 0; i < count_; i++) {
        if (is_missing(i)) filled->set_argument(i, arguments[next++].value);
    }
    return PointerGetDatum(filled);
}

NullableDatum RegionValue::call(FmgrInfo* function, Datum column) const {
    LOCAL_FCINFO(call, kMaxArguments);
    InitFunctionCallInfoData(*call, function, count_, InvalidOid, nullptr, nullptr);
    call->args[column_position_] = {column, false};
    call->args[1 - column_position_] = {operand(), false};
    call->args[kRadiusPosition] = {Float8GetDatum(radius_), false};
    call->args[kRadiusPosition + 1] = {BoolGetDatum(option()), false};
    const Datum result = FunctionCallInvoke(call);
    return {result, call->isnull};
}

void RegionValue::check_rights() const {
    if (!has_execute_right(function_, GetUserId()))
        aclcheck_error(ACLCHECK_NO_PRIV, OBJECT_FUNCTION, get_func_name(function_));
    InvokeFunctionExecuteHook(function_);
}

}  // namespace range3d
