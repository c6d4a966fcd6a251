// A RunBuilder makes a run from a set of entries, alone or together with other processes.
#pragma once

#include "core/layers/layered_range_tree.h"

namespace range3d {

// What one builder has written.
struct RunPart {
    RootBranches branches;
    BuildTotals totals;
};

class RunBuilder {
public:
    // Consumes the input, which must not be empty.
    RunBuilder(PageSink& sink, const BuildOptions& options, EntrySet input)
        : context_(sink, options, input), input_(input), entries_(input.count()) {}

    // Called once by each builder. The first builds all of a guaranteed structure.
    void build_part(BuildShare share, RunPart& out);

    // Called by the builder of the first part, with all parts in order. Changes the first.
    void finish(PageId header, std::span<RunPart> parts);

private:
    BuildContext context_;
    EntrySet input_;
    uint64_t entries_;
    NodeRef guaranteed_root_;
};

// The caller has allocated the header page.
void build_run(PageSink& sink, const BuildOptions& options, EntrySet input, PageId header);

}  // namespace range3d
