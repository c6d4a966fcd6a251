#include "search/table_row.h"

extern "C" {
#include "access/tableam.h"
#include "access/xact.h"
#include "executor/executor.h"
#include "utils/rel.h"
}

namespace range3d {

// Through the scan's own fetch, so that this pins no page beyond the one that the executor is
// about to read, and PostgreSQL unpins it when the scan is done.
TableRow::Outcome TableRow::fetch(const Entry& entry) {
    if (slot_ == nullptr) {
        slot_ = table_slot_create(scan_->heapRelation, nullptr);
        state_ = CreateExecutorState();
        GetPerTupleExprContext(state_)->ecxt_scantuple = slot_;
    }
    ItemPointerData chain = tid_of(entry);  // the fetch moves it along a HOT chain
    bool call_again = false;
    bool is_dead_to_all = false;
    if (table_index_fetch_tuple(scan_->xs_heapfetch, &chain, scan_->xs_snapshot, slot_, &call_again,
                                &is_dead_to_all))
        return Outcome::kVisible;
    return is_dead_to_all ? Outcome::kDeadToAll : Outcome::kInvisible;
}

void TableRow::forget() {
    ExecClearTuple(slot_);
    ResetPerTupleExprContext(state_);
}

bool TableRow::is_of_own_transaction() const {
    bool is_null = false;
    const Datum inserter = slot_getsysattr(slot_, MinTransactionIdAttributeNumber, &is_null);
    return TransactionIdIsCurrentTransactionId(DatumGetTransactionId(inserter));
}

// A prepared expression points into the original, which must therefore last as long.
List* TableRow::lasting_copy(List* (*get)(Relation)) const {
    MemoryContext caller = MemoryContextSwitchTo(state_->es_query_cxt);
    List* copy = get(scan_->indexRelation);
    MemoryContextSwitchTo(caller);
    return copy;
}

bool TableRow::passes_predicate() {
    if (predicate_ == nullptr)
        predicate_ = ExecPrepareQual(lasting_copy(RelationGetIndexPredicate), state_);
    return ExecQual(predicate_, GetPerTupleExprContext(state_));
}

Datum TableRow::value_of(int column, bool& is_null) {
    const int16* attributes = scan_->indexRelation->rd_index->indkey.values;
    if (attributes[column] != InvalidAttrNumber)
        return slot_getattr(slot_, attributes[column], &is_null);
    if (expressions_[column] == nullptr) {
        const auto number = std::count(attributes, attributes + column, InvalidAttrNumber);
        List* all = lasting_copy(RelationGetIndexExpressions);
        expressions_[column] =
            ExecPrepareExpr(static_cast<Expr*>(list_nth(all, static_cast<int>(number))), state_);
    }
    return ExecEvalExprSwitchContext(expressions_[column], GetPerTupleExprContext(state_),
                                     &is_null);
}

void TableRow::release() {
    if (slot_ != nullptr) ExecDropSingleTupleTableSlot(slot_);
    if (state_ != nullptr) FreeExecutorState(state_);
}

}  // namespace range3d
