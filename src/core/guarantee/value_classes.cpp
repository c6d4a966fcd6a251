#include "core/guarantee/value_classes.h"

#include "core/guarantee/guaranteed_range_tree.h"

namespace range3d {
namespace {

class ByValueClass final : public EntryClassifier {
public:
    ByValueClass(int axis, AxisKind kind) : axis_(axis), kind_(kind) {}

    size_t part_of(const Entry& entry) const override {
        if (entry.is_null(axis_)) return kNulls;
        return kind_ == AxisKind::kFloat && entry.key[axis_] > kInfinityKey ? kNaNs : kNumbers;
    }

private:
    int axis_;
    AxisKind kind_;
};

Link build_from_axis(GuaranteeContext& context, EntrySet& set, Sides shape, int axis) {
    if (set.count() == 0) return {};
    set.load_if_fits();
    if (axis == kAxes) return build_guaranteed_range_tree(context, set, shape);

    const ByValueClass classes(axis, context.run.options().kinds[axis]);
    bool all_numbers = true;
    set.for_each([&](const Entry& entry) { all_numbers &= classes.part_of(entry) == kNumbers; });
    if (all_numbers) return build_from_axis(context, set, shape, axis + 1);

    Split split = set.split_by(classes, kValueClasses);
    Link links[kValueClasses];
    for (size_t i = 0; i < kValueClasses; i++) {
        links[i] = build_from_axis(context, split.parts[i], shape, axis + 1);
    }
    split.release();
    const Key key = axis;
    return context.run.directory().add(NodeKind::kValueClasses, links, {&key, 1});
}

}  // namespace

Link build_value_classes(GuaranteeContext& context, EntrySet& set, Sides shape) {
    return build_from_axis(context, set, shape, kX);
}

int axis_of_value_classes(const TreeNode& node) {
    node.require(
        node.links().size() == kValueClasses && node.keys().size() == 1 && node.keys()[0] < kAxes,
        "node of value classes has an invalid form");
    return static_cast<int>(node.keys()[0]);
}

void expand_value_classes(const TreeNode& node, const Step& step, const Query& query,
                          Vec<Step>& out) {
    const AxisSet axis = axis_bit(axis_of_value_classes(node));
    for (size_t i = 0; i < kValueClasses; i++) {
        const AxisSet forbidding = i == kNulls ? query.must_have_value : query.must_be_null;
        if ((forbidding & axis) == 0) step.follow(node, node.links()[i], query.box, out);
    }
}

}  // namespace range3d
