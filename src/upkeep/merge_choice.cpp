#include "upkeep/merge_choice.h"

#include <cmath>

#include "core/guarantee/prediction.h"
#include "server/host.h"
#include "storage/insert_buffer.h"
#include "storage/options.h"
#include "storage/run_lock.h"

namespace range3d {
namespace {

constexpr double kMaxDeadShare = 0.25;
constexpr size_t kGuaranteedRuns = 3;

// Smallest first.
void keep_idle_runs(Relation index, Vec<RunSlot>& out) {
    host::check_interrupts();
    out.remove_if([&](const RunSlot& slot) {
        return slot.state == RunState::kOpenBuffer || is_run_locked(index, slot.id);
    });
    std::sort(out.begin(), out.end(), [](const RunSlot& a, const RunSlot& b) {
        return a.live_entries() < b.live_entries();
    });
}

// These two say how many of the runs, from the smallest, should be merged.
size_t count_by_growth(std::span<const RunSlot> runs, double growth) {
    size_t count = 0;
    uint64 total = 0;
    for (size_t i = 0; i < runs.size(); i++) {
        const uint64 largest = runs[i].live_entries();
        total += largest;
        if (i > 0 && static_cast<double>(total) >= growth * static_cast<double>(largest))
            count = i + 1;
    }
    return count;
}

size_t count_by_levels(std::span<const RunSlot> runs, double all_entries) {
    const double ratio = std::cbrt(std::max(1.0, all_entries / kBufferEntries));
    size_t count = 0;
    size_t end = 0;
    double total = 0;
    double limit = kBufferEntries;
    for (size_t level = 1, carried = 0; level <= kGuaranteedRuns; level++) {
        limit = level < kGuaranteedRuns ? limit * ratio : HUGE_VAL;
        const size_t first = end;
        while (end < runs.size() && static_cast<double>(runs[end].live_entries()) <= limit)
            total += static_cast<double>(runs[end++].live_entries());
        if (carried + end - first > 1) count = end;
        carried = count == end && count > 0 && total > limit ? 1 : 0;
    }
    return count;
}

bool choose_inputs(Relation index, const MergeRule& rule, Vec<RunSlot>& out) {
    const bool has_levels =
        rule.growth > 0 && build_options_of(index).guarantee != Guarantee::kNone;
    read_runs(index, out);
    double all_entries = 0;
    for (const RunSlot& slot : out) all_entries += static_cast<double>(slot.live_entries());
    keep_idle_runs(index, out);

    size_t allowed = 0;
    for (uint64 total = 0; allowed < std::min(out.size(), rule.max_runs); allowed++) {
        total += out[allowed].live_entries();
        if (total > rule.max_entries) break;
    }
    const std::span<const RunSlot> runs = out.span().first(allowed);
    size_t count =
        has_levels ? count_by_levels(runs, all_entries) : count_by_growth(runs, rule.growth);
    if (count == 0 && rule.flush_buffer) {
        const RunSlot* buffer =
            std::find_if(out.begin(), out.end(), [](const auto& slot) { return slot.is_buffer(); });
        if (buffer != out.end()) out[count++] = *buffer;
    }
    out.resize(count);
    return count > 0;
}

void list_sparse_runs(Relation index, Vec<RunSlot>& out) {
    const Guarantee guarantee = build_options_of(index).guarantee;
    read_runs(index, out);
    keep_idle_runs(index, out);
    out.remove_if([&](const RunSlot& slot) {
        double tolerated = kMaxDeadShare * static_cast<double>(slot.entries);
        if (guarantee != Guarantee::kNone)
            tolerated = std::min(
                tolerated, tolerable_dead_entries(guarantee, slot.entries, slot.pages, kPageWords));
        return static_cast<double>(slot.dead_entries) <= tolerated;
    });
}

}  // namespace

bool is_merge_due(Relation index, const MergeRule& rule) {
    Vec<RunSlot> inputs;
    const bool is_due = choose_inputs(index, rule, inputs);
    inputs.release();
    return is_due;
}

bool lock_inputs(Relation index, const MergeRule& rule, Vec<RunSlot>& inputs) {
    while (choose_inputs(index, rule, inputs)) {
        if (try_lock_listed_runs(index, inputs.span())) return true;
    }
    return false;
}

bool merge_by_rule(Relation index, const MergeRule& rule, MergeReason reason) {
    Vec<RunSlot> inputs;
    const bool is_due = lock_inputs(index, rule, inputs);
    if (is_due) merge_runs(index, inputs.span(), reason);
    inputs.release();
    return is_due;
}

bool has_sparse_run(Relation index) {
    Vec<RunSlot> sparse;
    list_sparse_runs(index, sparse);
    const bool has_any = !sparse.empty();
    sparse.release();
    return has_any;
}

void tidy_runs(Relation index, uint64 max_entries) {
    merge_by_rule(index, {kTidyGrowth, max_entries, true}, MergeReason::kTidying);
    Vec<RunSlot> sparse;
    list_sparse_runs(index, sparse);
    for (RunSlot& slot : sparse) {
        if (slot.live_entries() <= max_entries && try_lock_listed_runs(index, {&slot, 1})) {
            merge_runs(index, {&slot, 1}, MergeReason::kTidying);
        }
    }
    sparse.release();
}

}  // namespace range3d
