#include "planner/hooks.h"

#include "planner/cost.h"
#include "planner/distance_bounds.h"
#include "planner/hashed_columns.h"
#include "planner/postgis_functions.h"
#include "planner/rivals.h"
#include "planner/table_rows.h"

extern "C" {
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/plancat.h"
}

namespace range3d {
namespace {

get_relation_info_hook_type previous_info_hook = nullptr;
set_rel_pathlist_hook_type previous_paths_hook = nullptr;

bool has_range3d_index(const RelOptInfo* table) {
    ListCell* cell = nullptr;
    foreach (cell, table->indexlist) {
        if (is_range3d(lfirst_node(IndexOptInfo, cell))) return true;
    }
    return false;
}

void on_relation_info(PlannerInfo* root, Oid table, bool is_parent, RelOptInfo* relation) {
    if (previous_info_hook != nullptr) previous_info_hook(root, table, is_parent, relation);
    ListCell* cell = nullptr;
    foreach (cell, relation->indexlist) {
        auto* index = lfirst_node(IndexOptInfo, cell);
        if (!is_range3d(index)) continue;
        for (Oid& family : std::span(index->opfamily, index->nkeycolumns)) {
            const Oid stand_in = stand_in_family(family);
            if (OidIsValid(stand_in)) family = stand_in;
        }
        show_hash_families(index);
    }
    if (has_range3d_index(relation)) reprice_rivals(relation);
}

void on_paths_made(PlannerInfo* root, RelOptInfo* table, Index number, RangeTblEntry* entry) {
    if (has_range3d_index(table) && !entry->inh && entry->tablesample == nullptr &&
        !IS_DUMMY_REL(table)) {
        add_paths_for_distance_bounds(root, table);
        correct_rows(root, table);
        charge_for_late_matches(root, table);
    }
    if (previous_paths_hook != nullptr) previous_paths_hook(root, table, number, entry);
}

}  // namespace

void install_planner_hooks() {
    previous_info_hook = get_relation_info_hook;
    get_relation_info_hook = on_relation_info;
    previous_paths_hook = set_rel_pathlist_hook;
    set_rel_pathlist_hook = on_paths_made;
}

}  // namespace range3d
