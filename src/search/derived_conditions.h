// Keeps a condition that the planner has derived from a function from losing the function's rows.
//
// PostGIS turns ST_DWithin and its like into a comparison of boxes. That is false for a value whose
// box is NaN or stale, although the function may accept it. The executor rechecks all of a scan's
// conditions or none, so for such a value the scan tests the others itself, and asks for no
// recheck.
#pragma once

#include "classes/columns.h"
#include "search/table_row.h"

extern "C" {
#include "catalog/pg_collation.h"
}

namespace range3d {

// The planner gives a derived condition this collation. It is all of an operation that reaches a
// scan key beside the operator and its operand, and means nothing else to a type that has none.
constexpr Oid kDerivedConditionMark = C_COLLATION_OID;

class DerivedConditions {
public:
    DerivedConditions() = default;
    DerivedConditions(const Columns& columns, std::span<ScanKeyData> keys);

    // For an entry that would be rechecked.
    bool needs_row(const Entry& entry) const {
        return column_ != nullptr &&
               (has_unsound_operand_ || form_of(*column_, entry) == Form::kOdd);
    }

    // kAcross if the executor's recheck will do. May leave garbage in the current memory context.
    Overlap judge(TableRow& row) const;

private:
    bool is_derived(const ScanKeyData& key) const;

    const Columns* columns_ = nullptr;
    std::span<ScanKeyData> keys_;
    const Column* column_ = nullptr;  // null if there is no derived condition
    int position_ = 0;
    bool has_unsound_operand_ = false;
};

}  // namespace range3d
