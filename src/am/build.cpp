#include "am/index_build.h"
#include "classes/columns.h"
#include "core/run/run_builder.h"
#include "server/host.h"
#include "server/temp_file.h"
#include "storage/options.h"
#include "storage/run_lock.h"
#include "storage/run_writer.h"
#include "upkeep/guarantee_limit.h"

extern "C" {
#include "access/xact.h"
#include "miscadmin.h"
#include "optimizer/optimizer.h"
#include "utils/snapmgr.h"
}

namespace range3d {
namespace {

class CollectingConsumer final : public EntryConsumer {
public:
    explicit CollectingConsumer(Workspace& workspace) : collector(workspace) {}
    void add(const FullEntry& full) override { collector.add(full.entry, full.extras()); }

    EntryCollector collector;
};

void build_alone(IndexBuild& build) {
    TempFile spill;
    Workspace workspace(spill, maintenance_bytes(),
                        Columns::extras_of(build.index()).record_words());
    CollectingConsumer consumer(workspace);
    const uint64 entries = build.scan_table(consumer);
    if (entries == 0) return;

    const BuildOptions options = build_options_of(build.index());
    refuse_oversized_guarantee(build.index(), entries, options);
    RunWriter writer(build.index(), begin_run(build.index()), entries);
    const PageId header = writer.allocate();
    build_run(writer, options, consumer.collector.finish(), header);
    spill.close();
    build.list_run(writer.slot());
}

int plan_workers(Relation heap, Relation index) {
    const BuildOptions options = build_options_of(index);
    if (!IsNormalProcessingMode() || IsInParallelMode() || !ActiveSnapshotSet() ||
        options.depth == 0 || options.guarantee != Guarantee::kNone) {
        return 0;
    }
    return plan_create_index_workers(RelationGetRelid(heap), RelationGetRelid(index));
}

}  // namespace

IndexBuildResult* build_index(Relation heap, Relation index, IndexInfo* info) {
    // Release 1.0 could leave the catalog rows of an index that it had refused to build.
    Columns::of(index);
    if (RelationGetNumberOfBlocks(index) != 0) {
        elog(ERROR, "index \"%s\" already contains data", RelationGetRelationName(index));
    }
    create_metapage(index, MAIN_FORKNUM);

    IndexBuild build(heap, index, info);
    with_scratch_memory([&] {
        const int workers = plan_workers(heap, index);
        if (workers == 0 || !build_in_parallel(build, workers)) build_alone(build);
    });
    return make<IndexBuildResult>(build.result());
}

void build_empty_index(Relation index) {
    create_metapage(index, INIT_FORKNUM);
}

}  // namespace range3d
