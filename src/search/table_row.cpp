#include "search/table_row.h"

#include <utility>

#include "core/base/vec.h"
#include "server/table_owner.h"

extern "C" {
#include "access/tableam.h"
#include "access/xact.h"
#include "catalog/index.h"
#include "executor/executor.h"
}

namespace range3d {

// Through the scan's own fetch, so that this pins no page beyond the one that the executor is
// about to read, and PostgreSQL unpins it when the scan is done.
TableRow::Outcome TableRow::fetch(const Entry& entry) {
    if (slot_ == nullptr) slot_ = table_slot_create(scan_->heapRelation, nullptr);
    has_values_ = false;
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
}

bool TableRow::is_of_own_transaction() const {
    bool is_null = false;
    const Datum inserter = slot_getsysattr(slot_, MinTransactionIdAttributeNumber, &is_null);
    return TransactionIdIsCurrentTransactionId(DatumGetTransactionId(inserter));
}

const IndexValues& TableRow::index_values() {
    if (std::exchange(has_values_, true)) return *values_;
    // The user need have no right to a function that only the index calls.
    Relation index = scan_->indexRelation;
    if (heap_attisnull(index->rd_indextuple, Anum_pg_index_indexprs, nullptr) &&
        heap_attisnull(index->rd_indextuple, Anum_pg_index_indpred, nullptr)) {
        compute_index_values();
    } else {
        as_table_owner(scan_->heapRelation, [&] { compute_index_values(); });
    }
    return *values_;
}

void TableRow::compute_index_values() {
    if (info_ == nullptr) {
        values_ = make<IndexValues>();
        info_ = BuildIndexInfo(scan_->indexRelation);
        expressions_ = CreateExecutorState();
        predicate_ = ExecPrepareQual(info_->ii_Predicate, expressions_);
    }
    ResetPerTupleExprContext(expressions_);
    ExprContext* context = GetPerTupleExprContext(expressions_);
    context->ecxt_scantuple = slot_;
    // The predicate may be what keeps an expression from failing.
    values_->passes_predicate = ExecQual(predicate_, context);
    if (values_->passes_predicate)
        FormIndexDatum(info_, slot_, expressions_, values_->values, values_->is_null);
}

void TableRow::release() {
    if (slot_ != nullptr) ExecDropSingleTupleTableSlot(slot_);
    if (expressions_ != nullptr) FreeExecutorState(expressions_);
}

}  // namespace range3d
