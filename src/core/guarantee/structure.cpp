#include "core/guarantee/structure.h"

#include "core/guarantee/guaranteed_priority_tree.h"
#include "core/guarantee/guaranteed_range_tree.h"
#include "core/guarantee/guided_set.h"
#include "core/guarantee/reduction.h"
#include "core/guarantee/value_classes.h"

namespace range3d {

NodeRef build_guaranteed_structure(BuildContext& context, EntrySet& set) {
    GuaranteeContext guarantee(context);
    return build_value_classes(guarantee, set, sides_of(context.options().guarantee)).to;
}

bool is_guaranteed(const RunHeader& run, const Box& query) {
    if (run.guarantee == Guarantee::kNone) return false;
    for (int axis = 0; axis < kAxes; axis++) {
        const Key top = run.kinds[axis] == AxisKind::kFloat ? kInfinityKey : kMaxKey;
        const bool is_open = query.hi[axis] >= std::min(top, run.root.box.hi[axis]);
        if (!is_open && !sides_of(run.guarantee).is_two_sided(axis)) return false;
    }
    return true;
}

void expand_guaranteed_node(PageSource& source, const TreeNode& node, const Step& step,
                            const Query& query, Vec<Step>& out) {
    const Query part = step.part_of(query);
    switch (step.link.to.kind) {
        case NodeKind::kValueClasses:
            expand_value_classes(node, step, part, out);
            break;
        case NodeKind::kReduction: {
            Link halves[2];
            const size_t count = follow_reduction(node, part.box, halves);
            for (size_t i = 0; i < count; i++) step.follow(node, halves[i], part.box, out);
            break;
        }
        case NodeKind::kGuaranteedZNode:
            expand_guaranteed_z_node(node, step, part.box, out);
            break;
        case NodeKind::kGuaranteedPriorityNode:
            expand_guaranteed_priority_node(node, step, part.box, out);
            break;
        case NodeKind::kGuidedSet:
            search_guided_set(source, node, part.box, out);
            break;
        default:
            node.require(false, "node is of an unknown kind");
    }
}

}  // namespace range3d
