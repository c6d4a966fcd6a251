// This check keeps a condition that was derived from a function from losing the function's rows.
//
// PostGIS turns ST_Touches and its like into a comparison of boxes. That is false for a value whose
// box is NaN or stale, although the function may accept it. The executor rechecks all of a scan's
// conditions or none, so for such a value the scan tests the others itself, and asks for no
// recheck.
#pragma once

#include "search/key_tests.h"
#include "search/row_check.h"

extern "C" {
#include "catalog/pg_collation.h"
}

namespace range3d {

// The planner gives a derived condition this collation. It is all of an operation that reaches a
// scan key beside the operator and its operand, and means nothing else to a type that has none.
constexpr Oid kDerivedConditionMark = C_COLLATION_OID;

class DerivedConditions final : public RowCheck<DerivedConditions> {
public:
    DerivedConditions(Search& search, RowSource* below) : RowCheck(search, below), tests_(search) {}

    static bool is_derived(const Columns& columns, const ScanKeyData& key) {
        return key.sk_collation == kDerivedConditionMark &&
               columns[key.sk_attno - 1].kind->traits.has_forms;
    }

    void start() override;
    bool admit(const Rows& row);

private:
    bool passes_written_conditions(TableRow& row) const;

    KeyTests tests_;
    bool has_unsound_operand_ = false;
};

}  // namespace range3d
