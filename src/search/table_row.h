// A TableRow fetches the row behind an entry, where a scan cannot leave that to the executor.
#pragma once

#include "server/row_ids.h"

extern "C" {
#include "access/genam.h"
#include "access/relscan.h"
#include "nodes/execnodes.h"
}

namespace range3d {

class TableRow {
public:
    explicit TableRow(IndexScanDesc scan) : scan_(scan) {}

    enum class Outcome : uint8 { kVisible, kInvisible, kDeadToAll };

    // A visible row keeps its page pinned, and its values last, until it is forgotten.
    Outcome fetch(const Entry& entry);
    void forget();

    // These need a visible row. They evaluate only the expression that is asked for, as the user
    // may be unable to run one that the query does not name.
    bool is_of_own_transaction() const;
    bool passes_predicate();
    Datum value_of(int column, bool& is_null);

    void release();

private:
    List* lasting_copy(List* (*get)(Relation)) const;

    IndexScanDesc scan_;
    TupleTableSlot* slot_ = nullptr;
    EState* state_ = nullptr;
    ExprState* predicate_ = nullptr;
    ExprState* expressions_[INDEX_MAX_KEYS] = {};
};

}  // namespace range3d
