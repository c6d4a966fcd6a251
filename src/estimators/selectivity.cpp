#include "estimators/selectivity.h"

#include <algorithm>

#include "paths/index_count.h"
#include "sample/statistics_slot.h"

extern "C" {
#include "access/htup_details.h"
#include "catalog/pg_statistic.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/pathnode.h"
#include "utils/lsyscache.h"
#include "utils/selfuncs.h"
}

namespace range3d {
namespace {

using Placement = BoxShape::Placement;
using Detail = SampleTree::Detail;

// Three unknown axes make kDefaultSelectivity.
constexpr double kUnknownAxisSelectivity = 0.1;

// How many places are tried for a box whose own is unknown.
constexpr int kTriedPlaces = 16;

// Where the shape lies if its floating axes are offsets from `anchor`.
Bbox3d place(const BoxShape& shape, const Bbox3d& anchor) {
    Bbox3d box;
    for (int axis = 0; axis < kAxes; axis++) {
        const auto [placement, lo, hi] = shape.axes[axis];
        const bool floats = placement == Placement::kFloating;
        const bool is_open = placement == Placement::kUnknown;
        box.lo.coord[axis] = is_open  ? -HUGE_VAL
                             : floats ? move_side(anchor.lo.coord[axis], lo)
                                      : lo;
        box.hi.coord[axis] = is_open  ? HUGE_VAL
                             : floats ? move_side(anchor.hi.coord[axis], hi)
                                      : hi;
    }
    return box;
}

class Estimator {
public:
    Estimator(const SampleTree& tree, Detail detail, const BoxShape& shape)
        : tree_(tree), detail_(detail), shape_(shape) {}

    double estimate(Oid function) const {
        bool floats = false;
        double unknown = 1;
        for (const BoxShape::Extent& extent : shape_.axes) {
            floats |= extent.placement == Placement::kFloating;
            if (extent.placement == Placement::kUnknown) unknown *= kUnknownAxisSelectivity;
        }
        if (!floats) return unknown * tree_.selectivity(place(shape_, {}), detail_);
        return shape_.source != nullptr ? over_source(function) : unknown * around_typical_points();
    }

private:
    // Takes it that people search where the points are.
    double around_typical_points() const {
        Bbox3d boxes[kTriedPlaces];
        int centered = 0;
        for (int i = 0; i < kTriedPlaces; i++) {
            const Point3d center = tree_.typical_point(i, kTriedPlaces);
            boxes[i] = place(shape_, {center, center});
            centered += contains(boxes[i], center);
        }
        return tree_.mean_selectivity(boxes, kTriedPlaces, centered, detail_);
    }

    // The mean over some of the boxes in one of the source's standard statistics.
    double over_slot(const AttStatsSlot& slot) const {
        const int places = std::min(slot.nvalues, kTriedPlaces);
        double sum = 0;
        double weights = 0;
        for (int i = 0; i < places; i++) {
            const int index = slot.nvalues * (2 * i + 1) / (2 * places);
            const double weight = index < slot.nnumbers ? slot.numbers[index] : 1;
            sum +=
                weight * tree_.selectivity(place(shape_, bbox3d_of(slot.values[index])), detail_);
            weights += weight;
        }
        return weights > 0 ? sum / weights : kDefaultSelectivity;
    }

    double over_source(Oid function) const {
        VariableStatData source;
        examine_variable(shape_.source_root, shape_.source, 0, &source);
        double result = kDefaultSelectivity;
        if (HeapTupleIsValid(source.statsTuple) &&
            statistic_proc_security_check(&source, function)) {
            AttStatsSlot common;
            AttStatsSlot histogram;
            get_attstatsslot(&common, source.statsTuple, STATISTIC_KIND_MCV, InvalidOid,
                             ATTSTATSSLOT_VALUES | ATTSTATSSLOT_NUMBERS);
            get_attstatsslot(&histogram, source.statsTuple, STATISTIC_KIND_HISTOGRAM, InvalidOid,
                             ATTSTATSSLOT_VALUES);
            double common_share = 0;
            for (int i = 0; i < common.nnumbers; i++) common_share += common.numbers[i];
            const double null_share =
                reinterpret_cast<Form_pg_statistic>(GETSTRUCT(source.statsTuple))->stanullfrac;
            result = common_share * over_slot(common) +
                     std::max(0.0, 1 - common_share - null_share) * over_slot(histogram);
            free_attstatsslot(&common);
            free_attstatsslot(&histogram);
        }
        ReleaseVariableStats(source);
        return result;
    }

    const SampleTree& tree_;
    Detail detail_;
    const BoxShape& shape_;
};

// For both <@ and @>.
bool estimate_operator(PlannerInfo* root, Oid operator_id, List* args, double* selectivity) {
    if (list_length(args) != 2) return false;
    auto* point = static_cast<Node*>(linitial(args));
    auto* box = static_cast<Node*>(lsecond(args));
    if (get_typlen(exprType(point)) == sizeof(Bbox3d)) std::swap(point, box);
    // Anyone may name this estimator in an operator on other types.
    if (get_typlen(exprType(box)) != sizeof(Bbox3d)) return false;
    if (IsA(box, Const) && will_be_counted(root, args, point)) {
        *selectivity = kDefaultSelectivity;
        return true;
    }
    return estimate_points_in(root, point, shape_of_box(root, box), get_opcode(operator_id),
                              selectivity);
}

}  // namespace

bool estimate_points_in(PlannerInfo* root, Node* point, const BoxShape& shape, Oid function,
                        double* selectivity) {
    if (shape.is_null) {
        *selectivity = 0;
        return true;
    }
    VariableStatData column;
    examine_variable(root, point, 0, &column);
    const SampleTree* tree = nullptr;
    if (HeapTupleIsValid(column.statsTuple) && statistic_proc_security_check(&column, function)) {
        tree = find_sample_tree(column.statsTuple);
    }
    if (tree != nullptr) {
        // The tree holds thousands of rows, where the standard statistics hold a hundred.
        // Estimates must not let someone locate the rows that a policy or a view hides.
        const Detail detail = column.acl_ok ? Detail::kPoints : Detail::kLeafBounds;
        *selectivity = std::clamp(Estimator(*tree, detail, shape).estimate(function), 0.0, 1.0);
    }
    ReleaseVariableStats(column);
    return tree != nullptr;
}

double join_selectivity(PlannerInfo* root, const SpecialJoinInfo* join, double pairs) {
    if (join == nullptr || (join->jointype != JOIN_SEMI && join->jointype != JOIN_ANTI)) {
        return pairs;
    }
    // These ask for the share of outer rows that have any match.
    int relid;
    const RelOptInfo* inner = bms_get_singleton_member(join->min_righthand, &relid)
                                  ? find_base_rel(root, relid)
                                  : find_join_rel(root, join->min_righthand);
    return inner == nullptr ? pairs : 1 - std::pow(1 - pairs, inner->rows);
}

RANGE3D_FUNCTION(point3d_contsel) {
    auto* root = reinterpret_cast<PlannerInfo*>(PG_GETARG_POINTER(0));
    const Oid operator_id = PG_GETARG_OID(1);
    auto* args = reinterpret_cast<List*>(PG_GETARG_POINTER(2));
    double selectivity;
    if (estimate_operator(root, operator_id, args, &selectivity)) PG_RETURN_FLOAT8(selectivity);
    // Serves a column of boxes, and statistics restored from a dump, which lack the tree.
    PG_RETURN_FLOAT8(generic_restriction_selectivity(root, operator_id, InvalidOid, args,
                                                     PG_GETARG_INT32(3), kDefaultSelectivity));
}

RANGE3D_FUNCTION(point3d_contjoinsel) {
    auto* root = reinterpret_cast<PlannerInfo*>(PG_GETARG_POINTER(0));
    double pairs = kDefaultSelectivity;
    estimate_operator(root, PG_GETARG_OID(1), reinterpret_cast<List*>(PG_GETARG_POINTER(2)),
                      &pairs);
    PG_RETURN_FLOAT8(
        join_selectivity(root, reinterpret_cast<SpecialJoinInfo*>(PG_GETARG_POINTER(4)), pairs));
}

}  // namespace range3d
