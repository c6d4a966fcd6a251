// The leader scans the table into a shared file. Then it and the workers each read that file and
// write a share of the branches under the root, into extents of their own.
#include "am/index_build.h"
#include "core/run/run_builder.h"
#include "server/host.h"
#include "server/temp_file.h"
#include "storage/options.h"
#include "storage/run_lock.h"
#include "storage/run_writer.h"

extern "C" {
#include "access/parallel.h"
#include "access/xact.h"
#include "executor/instrument.h"
#include "storage/sharedfileset.h"

PGDLLEXPORT void range3d_build_worker_main(dsm_segment* segment, shm_toc* toc);
}

namespace range3d {
namespace {

// A worker loads the library that is installed now, which need not be its leader's. Then it finds
// no plan under this key.
constexpr uint64 kPlanKey = uint64{kFormatVersion} << 8;
constexpr uint64 kPartsKey = kPlanKey + 1;
constexpr uint64 kReportsKey = kPlanKey + 2;
constexpr const char* kInputName = "entries";

// Complete before any worker starts.
struct BuildPlan {
    Oid index;
    RunId run;
    BlockNumber header;
    uint64 entries;
    size_t shares;
    size_t bytes_per_share;
    BuildOptions options;
    SharedFileSet files;
};

struct ShareReport {
    uint32 pages;
    BufferUsage buffer_usage;
    WalUsage wal_usage;
};

class FileConsumer final : public EntryConsumer {
public:
    explicit FileConsumer(BufFile* file) : file_(file) {}

    void add(const FullEntry& entry) override {
        BufFileWrite(file_, const_cast<Word*>(entry.words().data()), entry.words().size_bytes());
    }

private:
    BufFile* file_;
};

// Builds one share and calls `then` with its builder.
template <typename Then>
void build_share(BuildPlan& plan, size_t share, RunWriter& writer, RunPart& part, Then then) {
    with_scratch_memory([&] {
        TempFile input(BufFileOpenFileSet(&plan.files.fs, kInputName, O_RDONLY, false));
        TempFile spill;
        Workspace workspace(spill, plan.bytes_per_share, plan.options.extras.record_words());
        RunBuilder builder(writer, plan.options,
                           EntrySet::from_file(workspace, input, plan.entries));
        builder.build_part({share, plan.shares}, part);
        then(builder);
        spill.close();
        input.close();
    });
}

void lead_build(IndexBuild& build, ParallelContext* context, BuildPlan& plan, RunPart* parts,
                ShareReport* reports) {
    plan.run = begin_run(build.index());
    RunWriter writer(build.index(), plan.run, plan.entries);
    plan.header = writer.allocate();
    LaunchParallelWorkers(context);
    const auto workers = static_cast<size_t>(context->nworkers_launched);
    ereport(DEBUG1, errmsg_internal("building range3d index with %zu parallel workers", workers));

    for (size_t share = workers + 1; share < plan.shares; share++) {
        build_share(plan, share, writer, parts[share], [](RunBuilder&) {});
    }
    build_share(plan, 0, writer, parts[0], [&](RunBuilder& builder) {
        WaitForParallelWorkersToFinish(context);
        builder.finish(plan.header, {parts, plan.shares});
    });

    RunSlot slot = writer.slot();
    for (ShareReport& report : std::span(reports + 1, workers)) {
        slot.pages += report.pages;
        InstrAccumParallelQuery(&report.buffer_usage, &report.wal_usage);
    }
    build.list_run(slot);
}

template <typename T>
void reserve_shared(ParallelContext* context, size_t count) {
    shm_toc_estimate_chunk(&context->estimator, count * sizeof(T));
    shm_toc_estimate_keys(&context->estimator, 1);
}

template <typename T>
T* add_shared(ParallelContext* context, uint64 key, size_t count) {
    void* memory = shm_toc_allocate(context->toc, count * sizeof(T));
    shm_toc_insert(context->toc, key, memory);
    return static_cast<T*>(memory);
}

template <typename T>
T* find_shared(shm_toc* toc, uint64 key) {
    return static_cast<T*>(shm_toc_lookup(toc, key, false));
}

void work_on_build(dsm_segment* segment, shm_toc* toc) {
    if (shm_toc_lookup(toc, kPlanKey, true) == nullptr) {
        ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
                errmsg("this session has loaded another release of range3d than is installed"),
                errhint("Connect again."));
    }
    BuildPlan& plan = *find_shared<BuildPlan>(toc, kPlanKey);
    const size_t share = ParallelWorkerNumber + 1;
    ShareReport& report = find_shared<ShareReport>(toc, kReportsKey)[share];
    SharedFileSetAttach(&plan.files, segment);

    // A lock group's members do not conflict, whatever the leader holds.
    Relation index = index_open(plan.index, RowExclusiveLock);
    InstrStartParallelQuery();
    RunWriter writer(index, plan.run, plan.entries, plan.header);
    build_share(plan, share, writer, find_shared<RunPart>(toc, kPartsKey)[share],
                [](RunBuilder&) {});
    report.pages = writer.slot().pages;
    InstrEndParallelQuery(&report.buffer_usage, &report.wal_usage);
    index_close(index, RowExclusiveLock);
}

}  // namespace

bool build_in_parallel(IndexBuild& build, int workers) {
    const size_t shares = workers + 1;
    EnterParallelMode();
    ParallelContext* context =
        CreateParallelContext("range3d", "range3d_build_worker_main", workers);
    reserve_shared<BuildPlan>(context, 1);
    reserve_shared<RunPart>(context, shares);
    reserve_shared<ShareReport>(context, shares);
    InitializeParallelDSM(context);

    const bool has_segment = context->seg != nullptr;
    if (has_segment) {
        BuildPlan& plan = *add_shared<BuildPlan>(context, kPlanKey, 1);
        plan.index = RelationGetRelid(build.index());
        plan.shares = shares;
        plan.bytes_per_share = maintenance_bytes() / shares;
        plan.options = build_options_of(build.index());
        SharedFileSetInit(&plan.files, context->seg);

        BufFile* input = BufFileCreateFileSet(&plan.files.fs, kInputName);
        FileConsumer consumer(input);
        plan.entries = build.scan_table(consumer);
        BufFileClose(input);
        if (plan.entries > 0) {
            lead_build(build, context, plan, add_shared<RunPart>(context, kPartsKey, shares),
                       add_shared<ShareReport>(context, kReportsKey, shares));
        }
    }
    DestroyParallelContext(context);
    ExitParallelMode();
    return has_segment;
}

}  // namespace range3d

void range3d_build_worker_main(dsm_segment* segment, shm_toc* toc) {
    range3d::work_on_build(segment, toc);
}
