// Fetches the row behind an entry, for the few cases in which a scan cannot leave that to the
// executor.
#pragma once

#include "server/row_ids.h"

extern "C" {
#include "access/genam.h"
#include "access/relscan.h"
#include "nodes/execnodes.h"
}

namespace range3d {

// A value for each column of the index.
struct IndexValues {
    Datum values[INDEX_MAX_KEYS];
    bool is_null[INDEX_MAX_KEYS];
    bool passes_predicate;
};

class TableRow {
public:
    explicit TableRow(IndexScanDesc scan) : scan_(scan) {}

    enum class Outcome : uint8 { kVisible, kInvisible, kDeadToAll };

    // A visible row keeps its page pinned until it is forgotten.
    Outcome fetch(const Entry& entry);
    void forget();

    // These need a visible row, and what they return lasts as long.
    bool is_of_own_transaction() const;
    const IndexValues& index_values();

    void release();

private:
    void compute_index_values();

    IndexScanDesc scan_;
    TupleTableSlot* slot_ = nullptr;
    IndexValues* values_ = nullptr;
    bool has_values_ = false;
    IndexInfo* info_ = nullptr;
    EState* expressions_ = nullptr;
    ExprState* predicate_ = nullptr;
};

}  // namespace range3d
