#include "paths/index_count.h"

#include "storage/options.h"

extern "C" {
#include "access/sysattr.h"
#include "optimizer/optimizer.h"
#include "optimizer/paths.h"
#include "utils/rls.h"
}

namespace range3d {
namespace {

// Of those that are alike. The others are taken to match as often.
constexpr int kCountedPartitions = 8;

// Partitions are alike if their indexes take the same conditions, and lie alike to the box. A bound
// on time, say, holds some partitions whole, cuts others, and meets only late rows in the rest.
struct Likeness {
    const RelOptInfo* parent;
    uint64 conditions;  // a bit for each of the table's
    int columns;
    bool is_rough;
    std::optional<AxisSet> cut_axes;

    bool operator==(const Likeness&) const = default;
};

struct CountedPartitions {
    Likeness likeness;
    int partitions = 0;
    double entries = 0;
    MatchCount sum = {};
};

// The table that the query names: this one, or one that it is a partition or a child of.
const RelOptInfo* named_table(PlannerInfo* root, const RelOptInfo* table) {
    const RelOptInfo* parent = parent_of(root, table);
    return parent != nullptr && parent->rtekind == RTE_RELATION ? named_table(root, parent) : table;
}

bool may_read_columns(const IndexOptInfo* index, Oid table) {
    Bitmapset* columns = nullptr;
    pull_varattnos(reinterpret_cast<Node*>(index->indextlist), index->rel->relid, &columns);
    pull_varattnos(reinterpret_cast<Node*>(index->indpred), index->rel->relid, &columns);
    for (int i = bms_next_member(columns, -1); i >= 0; i = bms_next_member(columns, i)) {
        const auto column = static_cast<AttrNumber>(i + FirstLowInvalidHeapAttributeNumber);
        // The first stands for the whole row.
        if (column == InvalidAttrNumber ||
            pg_attribute_aclcheck(table, column, GetUserId(), ACL_SELECT) != ACLCHECK_OK)
            return false;
    }
    return true;
}

// A count tells where single rows are. So the rights of a view's owner do not suffice, as they do
// for PostgreSQL's statistics.
bool may_see_every_row(PlannerInfo* root, const IndexOptInfo* index) {
    const RelOptInfo* named = named_table(root, index->rel);
    const RangeTblEntry* entry = root->simple_rte_array[named->relid];
    if (entry->securityQuals != NIL ||
        check_enable_rls(entry->relid, InvalidOid, true) == RLS_ENABLED)
        return false;
    return pg_class_aclcheck(entry->relid, GetUserId(), ACL_SELECT) == ACLCHECK_OK ||
           (named == index->rel && may_read_columns(index, entry->relid));
}

template <typename Operation>
void set_operator(ScanKeyData& key, const Operation& operation, Oid family) {
    int strategy = 0;
    Oid left_type = InvalidOid;
    get_op_opfamily_properties(operation.opno, family, false, &strategy, &left_type,
                               &key.sk_subtype);
    // One count serves the paths with either, and only this one shows what is in doubt.
    key.sk_strategy =
        takes_region(strategy) ? kInRegionStrategy : static_cast<StrategyNumber>(strategy);
    key.sk_collation = operation.inputcollid;
    fmgr_info(get_opcode(operation.opno), &key.sk_func);
}

// As the executor would. False unless the condition's value is known now.
bool make_key(PlannerInfo* root, Relation index, const IndexClause* clause, ScanKeyData& key) {
    key = {};
    key.sk_attno = static_cast<AttrNumber>(clause->indexcol + 1);
    Expr* condition = condition_in(clause);
    Node* operand = operand_in(clause);
    if (operand == nullptr) {
        const bool wants_null = castNode(NullTest, condition)->nulltesttype == IS_NULL;
        key.sk_flags = SK_ISNULL | (wants_null ? SK_SEARCHNULL : SK_SEARCHNOTNULL);
        return true;
    }
    if (!IsA(operand, Const)) operand = estimate_expression_value(root, operand);
    if (!IsA(operand, Const)) return false;
    key.sk_argument = castNode(Const, operand)->constvalue;
    if (castNode(Const, operand)->constisnull) key.sk_flags = SK_ISNULL;
    const Oid family = index->rd_opfamily[clause->indexcol];
    if (IsA(condition, OpExpr)) {
        set_operator(key, *castNode(OpExpr, condition), family);
    } else {
        set_operator(key, *castNode(ScalarArrayOpExpr, condition), family);
        key.sk_flags |= SK_SEARCHARRAY;
    }
    return true;
}

bool has_statement_parameter(Node* node, void* context) {
    if (node == nullptr) return false;
    if (IsA(node, Param)) return castNode(Param, node)->paramkind == PARAM_EXTERN;
    return walk_expression(node, has_statement_parameter, context);
}

const IndexCount* find_count(const TableCounts& table, const IndexOptInfo* index,
                             const List* conditions) {
    for (const IndexCount* count : items_of<IndexCount>(table.counts)) {
        if (count->index->indexoid == index->indexoid &&
            list_length(count->conditions) == list_length(conditions) &&
            list_difference_ptr(conditions, count->conditions) == NIL)
            return count;
    }
    return nullptr;
}

CountedPartitions& siblings_of(PlannerInfo* root, const IndexCount& count, const Reach& reach,
                               TableCounts& table) {
    const IndexOptInfo* index = count.index;
    Likeness likeness = {named_table(root, index->rel), 0, index->nkeycolumns, count.is_rough,
                         reach.cut_axes};
    for (RestrictInfo* condition : items_of<RestrictInfo>(index->rel->baserestrictinfo))
        likeness.conditions =
            likeness.conditions << 1 | (list_member_ptr(count.conditions, condition) ? 1 : 0);
    if (std::popcount(likeness.conditions) != list_length(count.conditions) ||
        index->indpred != NIL || likeness.parent == index->rel)
        return *make<CountedPartitions>();
    for (CountedPartitions* siblings : items_of<CountedPartitions>(table.siblings)) {
        if (siblings->likeness == likeness) return *siblings;
    }
    table.siblings = lappend(table.siblings, make<CountedPartitions>(CountedPartitions{likeness}));
    return *static_cast<CountedPartitions*>(llast(table.siblings));
}

MatchCount count_or_extrapolate(PinnedRuns& runs, const Conditions& conditions, double entries,
                                CountedPartitions& siblings) {
    MatchCount& sum = siblings.sum;
    if (siblings.partitions == kCountedPartitions) {
        const double scale = entries / siblings.entries;
        return {{scale * sum.tally.matches, scale * sum.tally.data_pages},
                scale * sum.odd_matches,
                scale * sum.unsure_matches,
                0};
    }
    const MatchCount count = count_matches(runs, conditions);
    siblings.partitions++;
    siblings.entries += entries;
    sum.tally.matches += count.tally.matches;
    sum.tally.data_pages += count.tally.data_pages;
    sum.odd_matches += count.odd_matches;
    sum.unsure_matches += count.unsure_matches;
    return count;
}

}  // namespace

bool will_be_counted(PlannerInfo* root, const List* arguments, Node* column) {
    if (!count_for_estimates || !adjust_plans || !IsA(column, Var)) return false;
    const RelOptInfo* table = root->simple_rel_array[castNode(Var, column)->varno];
    if (table == nullptr || table->reloptkind != RELOPT_OTHER_MEMBER_REL ||
        root->simple_rte_array[table->relid]->tablesample != nullptr)
        return false;
    bool is_condition = false;
    for (const RestrictInfo* info : items_of<RestrictInfo>(table->baserestrictinfo))
        is_condition |=
            is_opclause(info->clause) && castNode(OpExpr, info->clause)->args == arguments;
    for (IndexOptInfo* index : items_of<IndexOptInfo>(table->indexlist)) {
        if (is_condition && is_range3d(index) && index->indpred == NIL && !index->hypothetical &&
            match_index_to_operand(column, 0, index))
            return may_see_every_row(root, index);
    }
    return false;
}

const IndexCount* count_rows(PlannerInfo* root, const IndexPath* path, const Columns& columns,
                             PinnedRuns& runs, TableCounts& table) {
    IndexOptInfo* index = path->indexinfo;
    if (!count_for_estimates) return nullptr;

    Vec<ScanKeyData> keys;
    List* known = NIL;
    bool is_derived = false;
    for (const IndexClause* clause : items_of<IndexClause>(path->indexclauses)) {
        ScanKeyData key;
        if (!make_key(root, runs.hold().index(), clause, key)) {
            if (columns[clause->indexcol].role == Role::kAxes &&
                has_statement_parameter(operand_in(clause), nullptr))
                table.has_unknown_box = true;
            continue;
        }
        keys.push_back(key);
        is_derived |= clause->lossy && !takes_region(key.sk_strategy);
        known = list_append_unique_ptr(known, clause->rinfo);
    }
    if (known == NIL) return nullptr;
    if (const IndexCount* count = find_count(table, index, known)) return count;

    if (!may_see_every_row(root, index)) return nullptr;

    const Conditions conditions(columns, keys.span(), make_caches(keys.size()));
    auto* count =
        make<IndexCount>(IndexCount{{}, index, known, 0, conditions.are_rough(), is_derived});
    if (const Reach reach = reach_of(runs, conditions); reach.entries > 0) {
        static_cast<MatchCount&>(*count) = count_or_extrapolate(
            runs, conditions, reach.entries, siblings_of(root, *count, reach, table));
    }
    // A sample may give more than one with fewer conditions did.
    for (const IndexCount* other : items_of<IndexCount>(table.counts)) {
        if (other->index->indexoid == index->indexoid &&
            list_difference_ptr(other->conditions, known) == NIL)
            count->tally.matches = std::min(count->tally.matches, other->tally.matches);
    }
    count->odd_matches = std::min(count->odd_matches, count->tally.matches);
    count->rows = count->tally.matches - count->odd_matches;
    if (count->odd_matches > 0)
        count->rows +=
            count->odd_matches * clauselist_selectivity(root, known, 0, JOIN_INNER, nullptr);
    table.counts = lappend(table.counts, count);
    return count;
}

}  // namespace range3d
