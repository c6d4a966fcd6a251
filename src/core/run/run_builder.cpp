#include "core/run/run_builder.h"

#include "core/guarantee/structure.h"

namespace range3d {

void RunBuilder::build_part(BuildShare share, RunPart& out) {
    if (share.index == 0 && context_.options().guarantee != Guarantee::kNone) {
        guaranteed_root_ = build_guaranteed_structure(context_, input_);
    }
    build_root_branches(context_, input_.take(), share, out.branches);
    // The first builder goes on, so that the root shares a page with the nodes under it.
    if (share.index > 0) out.totals = context_.flush();
}

void RunBuilder::finish(PageId header, std::span<RunPart> parts) {
    RootBranches& branches = parts[0].branches;
    for (const RunPart& part : parts.subspan(1)) gather_root_branches(branches, part.branches);
    const Link root = build_root(context_, entries_, branches);

    BuildTotals totals = context_.flush();
    for (const RunPart& part : parts.subspan(1)) totals.add(part.totals);
    context_.write_header(header, root, guaranteed_root_, totals);
}

void build_run(PageSink& sink, const BuildOptions& options, EntrySet input, PageId header) {
    RunBuilder builder(sink, options, input);
    RunPart part;
    builder.build_part({}, part);
    builder.finish(header, {&part, 1});
}

}  // namespace range3d
