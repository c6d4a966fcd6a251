#include "planner/hooks.h"

#include "planner/cost.h"
#include "planner/hashed_columns.h"
#include "planner/postgis_functions.h"

extern "C" {
#include "optimizer/plancat.h"
}

namespace range3d {
namespace {

get_relation_info_hook_type previous_hook = nullptr;

void on_relation_info(PlannerInfo* root, Oid table, bool is_parent, RelOptInfo* relation) {
    if (previous_hook != nullptr) previous_hook(root, table, is_parent, relation);
    ListCell* cell = nullptr;
    foreach (cell, relation->indexlist) {
        auto* index = lfirst_node(IndexOptInfo, cell);
        // PostgreSQL's versions declare this pointer with different types.
        if (reinterpret_cast<void*>(index->amcostestimate) !=
            reinterpret_cast<void*>(estimate_cost))
            continue;
        for (Oid& family : std::span(index->opfamily, index->nkeycolumns)) {
            const Oid stand_in = stand_in_family(family);
            if (OidIsValid(stand_in)) family = stand_in;
        }
        show_hash_families(index);
    }
}

}  // namespace

void install_planner_hooks() {
    previous_hook = get_relation_info_hook;
    get_relation_info_hook = on_relation_info;
}

}  // namespace range3d
