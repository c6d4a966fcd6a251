#include "planner/spelled_paths.h"

#include <utility>

#include "core/base/vec.h"
#include "planner/spellings.h"

extern "C" {
#include "catalog/pg_type.h"
#include "optimizer/cost.h"
#include "optimizer/paths.h"
#include "optimizer/restrictinfo.h"
}

namespace range3d {
namespace {

// Only range3d allows for the call's rounding. And a boolean key could equal the call, which would
// then pass for the condition itself.
bool may_take_calls(const IndexOptInfo* index) {
    const auto is_boolean = [](Node* key) { return exprType(key) == BOOLOID; };
    return is_range3d(index) && holds_all_matches(index) &&
           std::ranges::none_of(items_of<Node>(index->indexprs), is_boolean);
}

bool has_parameter(Node* node, void* context) {
    return node != nullptr && (IsA(node, Param) || walk_expression(node, has_parameter, context));
}

// The condition keeps this estimate, where PostgreSQL would take it for a third.
void estimate_anew(PlannerInfo* root, const RelOptInfo* table, RestrictInfo* condition) {
    SpecialJoinInfo* join = makeNode(SpecialJoinInfo);
    join->jointype = JOIN_INNER;
    join->min_lefthand = join->syn_lefthand =
        bms_difference(condition->clause_relids, table->relids);
    join->min_righthand = join->syn_righthand = table->relids;
    condition->norm_selec = -1;
    clause_selectivity(root, reinterpret_cast<Node*>(condition), 0, JOIN_INNER, join);
}

}  // namespace

std::optional<double> add_spelled_paths(PlannerInfo* root, RelOptInfo* table, List*& constants) {
    List* indexes = NIL;
    for (IndexOptInfo* index : items_of<IndexOptInfo>(table->indexlist)) {
        if (may_take_calls(index)) indexes = lappend(indexes, index);
    }
    const SpellingContext context = {root, indexes, constants};
    struct Exchange {
        Expr** place;
        Expr* written;
    };
    Vec<Exchange> exchanges;
    const auto exchange = [&](Expr*& place, Expr* substitute) {
        if (substitute != nullptr) exchanges.push_back({&place, std::exchange(place, substitute)});
    };

    struct Guess {
        RestrictInfo* condition;
        Selectivity as_written;
    };
    Vec<Guess> guessed;
    bool has_new_estimate = false;
    for (const List* conditions : {table->baserestrictinfo, table->joininfo}) {
        for (RestrictInfo* condition : items_of<RestrictInfo>(conditions)) {
            if (!restriction_is_securely_promotable(condition, table)) continue;
            const auto [call, has_good_estimate] = call_implied_by(condition->clause, context);
            if (call == nullptr) continue;
            // A condition keeps its first price, which must be that of its own words.
            QualCost unused;
            cost_qual_eval_node(&unused, reinterpret_cast<Node*>(condition), root);
            exchange(condition->clause, call);
            const bool is_own = conditions == table->baserestrictinfo;
            if (has_good_estimate) {
                estimate_anew(root, table, condition);
                has_new_estimate |= is_own;
            } else if (is_own && has_parameter(reinterpret_cast<Node*>(call), nullptr)) {
                // It cannot be counted. A guess of few rows gets it the index, but would mislead
                // the joins.
                guessed.push_back({condition, std::exchange(condition->norm_selec, -1)});
            }
        }
    }
    // For all rows, a sort is quicker, and would call the function half as often.
    if (root->query_pathkeys != NIL && table->consider_startup) {
        const PathKey* first = linitial_node(PathKey, root->query_pathkeys);
        for (EquivalenceMember* member :
             items_of<EquivalenceMember>(members_for(first->pk_eclass, table))) {
            if (bms_equal(member->em_relids, table->relids))
                exchange(member->em_expr, ordering_equal_to(member->em_expr, context));
        }
    }
    if (exchanges.empty()) return std::nullopt;

    std::swap(table->indexlist, indexes);
    create_index_paths(root, table);
    std::swap(table->indexlist, indexes);
    for (const auto [place, written] : exchanges) *place = written;
    for (const auto [condition, as_written] : guessed) condition->norm_selec = as_written;
    if (!has_new_estimate) return std::nullopt;
    return table->tuples *
           clauselist_selectivity(root, table->baserestrictinfo, 0, JOIN_INNER, nullptr);
}

}  // namespace range3d
