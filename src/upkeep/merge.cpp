#include "upkeep/merge.h"

#include "classes/columns.h"
#include "core/run/run_builder.h"
#include "server/host.h"
#include "server/row_ids.h"
#include "server/temp_file.h"
#include "server/test_point.h"
#include "storage/insert_buffer.h"
#include "storage/options.h"
#include "storage/run_lock.h"
#include "storage/run_writer.h"
#include "upkeep/guarantee_limit.h"
#include "upkeep/merge_inputs.h"
#include "upkeep/sweep_run.h"

namespace range3d {
namespace {

// A small run of a growing index is soon merged again, and three layers serve it nearly as well as
// six. Nor should rows that await VACUUM carry a small index to twice the layers.
BuildOptions options_for_run(Relation index, uint64 entries, MergeReason reason) {
    constexpr uint64 kMaxYoungEntries = 80 * kBufferEntries;
    BuildOptions options = build_options_of(index);
    if (reason == MergeReason::kGrowth && entries <= kMaxYoungEntries) {
        options.depth = std::min(options.depth, 1);
    }
    drop_oversized_guarantee(index, entries, options);
    return options;
}

// Returns a slot without an id if no entry is live. Otherwise the new run is left locked.
RunSlot write_merged_run(Relation index, MergeInputs& inputs, MergeReason reason) {
    TempFile spill;
    Workspace workspace(spill, maintenance_bytes(), Columns::extras_of(index).record_words());
    EntryCollector collector(workspace);
    inputs.collect(collector);
    const EntrySet entries = collector.finish();
    RANGE3D_TEST_POINT("merge-inputs-read");
    if (entries.count() == 0) return {};

    reclaim_extents(index);
    RunWriter writer(index, begin_run(index), entries.count());
    RANGE3D_TEST_POINT("run-begun");
    const PageId header = writer.allocate();
    build_run(writer, options_for_run(index, entries.count(), reason), entries, header);
    spill.close();
    return writer.slot();
}

bool is_among(ItemPointer tid, void* sorted_rows) {
    const auto& rows = *static_cast<const Vec<RowId>*>(sorted_rows);
    return std::binary_search(rows.begin(), rows.end(), row_of(*tid));
}

void copy_new_marks(Relation index, MergeInputs& inputs, RunSlot& output) {
    BufferAccessStrategy strategy = GetAccessStrategy(BAS_VACUUM);
    // A Vec may take twice the room of its items.
    const size_t limit = maintenance_bytes() / sizeof(RowId) / 2;
    for (Vec<RowId> rows; inputs.next_removed(limit, rows);) {
        with_scratch_memory([&] {
            output.dead_entries =
                output.entries - sweep_run(index, output, strategy, is_among, &rows).live;
        });
    }
}

uint32 count_finished_vacuums(Relation index) {
    return read_metapage(index, [](Metapage meta) { return meta.header().finished_vacuums; });
}

// False, with nothing done, if more bulk deletes than these have finished.
bool replace_runs(Relation index, std::span<const RunSlot> inputs, const RunSlot& output,
                  uint32 finished_vacuums) {
    bool is_current = false;
    change_metapage(index, [&](Metapage meta, GenericXLogState*) {
        is_current = output.id == kNoRun || meta.header().finished_vacuums == finished_vacuums;
        if (!is_current) return;
        for (const RunSlot& input : inputs) meta.remove(input.id);
        if (output.id != kNoRun) meta.add(output);
    });
    return is_current;
}

void merge_in_scratch_memory(Relation index, std::span<const RunSlot> slots, MergeReason reason) {
    uint32 finished_vacuums = count_finished_vacuums(index);
    MergeInputs inputs(index, slots);
    RunSlot output{};
    with_scratch_memory([&] { output = write_merged_run(index, inputs, reason); });

    // A bulk delete that had not finished with one of the inputs must still sweep their entries.
    output.swept_in_cycle = PG_UINT32_MAX;
    for (const RunSlot& input : slots) {
        output.swept_in_cycle = std::min(output.swept_in_cycle, input.swept_in_cycle);
    }

    RANGE3D_TEST_POINT("merge-written");
    if (!replace_runs(index, slots, output, finished_vacuums)) {
        // The lock keeps the next bulk delete from finishing, so this is needed only once.
        lock_marks(index, kNoRun, ShareLock);
        finished_vacuums = count_finished_vacuums(index);
        copy_new_marks(index, inputs, output);
        RANGE3D_TEST_POINT("marks-copied");
        if (!replace_runs(index, slots, output, finished_vacuums)) {
            elog(ERROR, "bulk delete finished during a merge that had locked it out");
        }
        unlock_marks(index, kNoRun, ShareLock);
    }
    if (output.id != kNoRun) unlock_run(index, output.id);
}

}  // namespace

void merge_runs(Relation index, std::span<const RunSlot> inputs, MergeReason reason) {
    with_scratch_memory([&] { merge_in_scratch_memory(index, inputs, reason); });
    for (const RunSlot& input : inputs) unlock_run(index, input.id);
    RANGE3D_TEST_POINT("merge-listed");
}

void compact_index(Relation index) {
    close_open_buffer(index);
    Vec<RunSlot> inputs;
    // A run that vanishes while we wait for it went into another, so start again to include that.
    // Waiting with no lock held keeps clear of deadlocks and lets other merges go on.
    for (;;) {
        read_runs(index, inputs);
        inputs.remove_if([](const RunSlot& slot) { return slot.state == RunState::kOpenBuffer; });
        if (try_lock_listed_runs(index, inputs.span())) break;
        for (const RunSlot& slot : inputs) {
            lock_run(index, slot.id);
            unlock_run(index, slot.id);
        }
    }
    if (!inputs.empty()) merge_runs(index, inputs.span(), MergeReason::kTidying);
    reclaim_extents(index);
}

}  // namespace range3d
