#include "storage/merge.h"

#include "core/box_scan.h"
#include "core/run_builder.h"
#include "storage/guarantee_limit.h"
#include "storage/host.h"
#include "storage/insert_buffer.h"
#include "storage/options.h"
#include "storage/run_lock.h"
#include "storage/run_writer.h"
#include "storage/temp_file.h"
#include "storage/test_point.h"

namespace range3d {
namespace {

void collect_live_entries(Relation index, std::span<const RunSlot> inputs,
                          EntryCollector& collector) {
    PageHold hold(index, GetAccessStrategy(BAS_BULKREAD));
    BoxScan scan;
    Vec<Entry> batch;
    const auto collect_batch = [&] {
        hold.release();
        host::check_interrupts();
        for (const Entry& entry : batch) collector.add(entry);
        batch.clear();
    };
    for (const RunSlot& slot : inputs) {
        RunPages pages(hold, slot);
        if (slot.is_buffer()) {
            read_buffer(pages, Query(), batch);
        } else {
            scan.start_on(Route(), pages, slot.first_block, Query(), Fields::kRowAndKeys);
            while (scan.next(batch)) collect_batch();
        }
        collect_batch();
    }
}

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
RunSlot write_merged_run(Relation index, std::span<const RunSlot> inputs, MergeReason reason) {
    TempFile spill;
    Workspace workspace(spill, maintenance_bytes());
    EntryCollector collector(workspace);
    collect_live_entries(index, inputs, collector);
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

// The ids of the runs and full buffers, ascending.
void list_mergeable(const Vec<RunSlot>& slots, Vec<RunId>& out) {
    out.clear();
    for (const RunSlot& slot : slots) {
        if (slot.state != RunState::kOpenBuffer) out.push_back(slot.id);
    }
    std::sort(out.begin(), out.end());
}

}  // namespace

void merge_runs(Relation index, std::span<const RunSlot> inputs, MergeReason reason) {
    RunSlot output{};
    with_scratch_memory([&] { output = write_merged_run(index, inputs, reason); });

    // A bulk delete that had not finished with one of the inputs must still sweep their entries.
    output.swept_in_cycle = PG_UINT32_MAX;
    for (const RunSlot& input : inputs) {
        output.swept_in_cycle = std::min(output.swept_in_cycle, input.swept_in_cycle);
    }

    RANGE3D_TEST_POINT("merge-written");
    change_metapage(index, [&](Metapage meta, GenericXLogState*) {
        for (const RunSlot& input : inputs) meta.remove(input.id);
        if (output.id != kNoRun) meta.add(output);
    });
    if (output.id != kNoRun) unlock_run(index, output.id);
    for (const RunSlot& input : inputs) unlock_run(index, input.id);
    RANGE3D_TEST_POINT("merge-listed");
}

void compact_index(Relation index) {
    close_open_buffer(index);
    Vec<RunSlot> slots;
    Vec<RunId> ids;
    Vec<RunSlot> inputs;
    // A run that vanishes while we wait for it went into another, so start again to include that.
    // Waiting with no lock held keeps clear of deadlocks and lets other merges go on.
    for (;;) {
        read_runs(index, slots);
        list_mergeable(slots, ids);
        size_t locked = 0;
        while (locked < ids.size() && try_lock_run(index, ids[locked])) locked++;

        read_runs(index, slots);
        inputs.clear();
        for (const RunSlot& slot : slots) {
            if (std::binary_search(ids.begin(), ids.begin() + locked, slot.id)) {
                inputs.push_back(slot);
            }
        }
        if (inputs.size() == ids.size()) break;

        for (size_t i = 0; i < locked; i++) unlock_run(index, ids[i]);
        if (locked == ids.size()) continue;
        lock_run(index, ids[locked]);
        unlock_run(index, ids[locked]);
    }
    if (!inputs.empty()) merge_runs(index, inputs.span(), MergeReason::kTidying);
    reclaim_extents(index);
}

}  // namespace range3d
