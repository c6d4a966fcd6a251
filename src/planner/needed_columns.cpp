#include "planner/needed_columns.h"

#include <optional>

extern "C" {
#include "access/sysattr.h"
#include "optimizer/optimizer.h"
#include "optimizer/paths.h"
}

namespace range3d {
namespace {

int bit_of(int attribute) {
    return attribute - FirstLowInvalidHeapAttributeNumber;
}

struct TableColumn {
    const RelOptInfo* table;
    int attribute;

    bool is_in(void* expression) const {
        Bitmapset* used = nullptr;
        pull_varattnos(static_cast<Node*>(expression), table->relid, &used);
        return bms_is_member(bit_of(attribute), used);
    }
};

// The planner notes who needs a column only for the table that the query names. None if that is a
// UNION ALL, or lacks the column.
std::optional<TableColumn> in_named_table(PlannerInfo* root, TableColumn column) {
    const RelOptInfo* parent = parent_of(root, column.table);
    if (parent == nullptr) return column;
    if (parent->rtekind != RTE_RELATION) return std::nullopt;
    const AppendRelInfo* link = root->append_rel_array[column.table->relid];
    const int attribute = link->parent_colnos[column.attribute - 1];
    return attribute > 0 ? in_named_table(root, {parent, attribute}) : std::nullopt;
}

// A table passes a column up for a join's condition, even to a plan that has applied it in the
// scan.
bool is_passed_up_in_vain(PlannerInfo* root, TableColumn column, List* clauses) {
    const std::optional<TableColumn> named = in_named_table(root, column);
    if (!named || !bms_is_empty(named->table->lateral_referencers)) return false;
    Relids joined = bms_copy(named->table->relids);
    for (RestrictInfo* condition : items_of<RestrictInfo>(column.table->joininfo)) {
        if (!column.is_in(condition->clause)) continue;
        if (!is_redundant_with_indexclauses(condition, clauses)) return false;
        joined = bms_add_members(joined, condition->required_relids);
    }
    for (const PlaceHolderInfo* holder : items_of<PlaceHolderInfo>(root->placeholder_list)) {
        if (named->is_in(holder->ph_var)) return false;
    }
    for (const EquivalenceClass* equals : items_of<EquivalenceClass>(root->eq_classes)) {
        for (const EquivalenceMember* member : items_of<EquivalenceMember>(equals->ec_members)) {
            if (named->is_in(member->em_expr)) return false;
        }
    }
    return bms_is_subset(named->table->attr_needed[named->attribute - named->table->min_attr],
                         joined);
}

}  // namespace

bool needs_only_index(PlannerInfo* root, const IndexOptInfo* index, List* clauses, int column) {
    const RelOptInfo* table = index->rel;
    const TableColumn spared = {table, index->indexkeys[column]};
    if (spared.attribute == InvalidAttrNumber) return false;

    Bitmapset* used = nullptr;
    pull_varattnos(reinterpret_cast<Node*>(table->reltarget->exprs), table->relid, &used);
    const bool is_passed_up = bms_is_member(bit_of(spared.attribute), used);
    for (RestrictInfo* condition : items_of<RestrictInfo>(index->indrestrictinfo)) {
        if (spared.is_in(condition->clause) && !is_redundant_with_indexclauses(condition, clauses))
            return false;
        pull_varattnos(reinterpret_cast<Node*>(condition->clause), table->relid, &used);
    }
    for (int i = 0; i < index->ncolumns; i++) {
        if (index->indexkeys[i] != InvalidAttrNumber && (index->canreturn[i] || i == column))
            used = bms_del_member(used, bit_of(index->indexkeys[i]));
    }
    return bms_is_empty(used) && (!is_passed_up || is_passed_up_in_vain(root, spared, clauses));
}

}  // namespace range3d
