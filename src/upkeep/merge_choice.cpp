#include "upkeep/merge_choice.h"

#include "server/host.h"
#include "storage/run_lock.h"
#include "upkeep/merge.h"

namespace range3d {
namespace {

constexpr double kMaxDeadShare = 0.25;

// Smallest first.
void list_idle_runs(Relation index, Vec<RunSlot>& out) {
    host::check_interrupts();
    read_runs(index, out);
    out.remove_if([&](const RunSlot& slot) {
        return slot.state == RunState::kOpenBuffer || is_run_locked(index, slot.id);
    });
    std::sort(out.begin(), out.end(), [](const RunSlot& a, const RunSlot& b) {
        return a.live_entries() < b.live_entries();
    });
}

bool choose_inputs(Relation index, const MergeRule& rule, Vec<RunSlot>& out) {
    list_idle_runs(index, out);
    size_t count = 0;
    uint64 total = 0;
    for (size_t i = 0; i < std::min(out.size(), rule.max_runs); i++) {
        const uint64 largest = out[i].live_entries();
        total += largest;
        if (total > rule.max_entries) break;
        if (i > 0 && static_cast<double>(total) >= rule.growth * static_cast<double>(largest)) {
            count = i + 1;
        }
    }
    if (count == 0 && rule.flush_buffer) {
        const RunSlot* buffer =
            std::find_if(out.begin(), out.end(), [](const auto& slot) { return slot.is_buffer(); });
        if (buffer != out.end()) out[count++] = *buffer;
    }
    out.resize(count);
    return count > 0;
}

void list_sparse_runs(Relation index, Vec<RunSlot>& out) {
    list_idle_runs(index, out);
    out.remove_if([](const RunSlot& slot) {
        return static_cast<double>(slot.dead_entries) <=
               kMaxDeadShare * static_cast<double>(slot.entries);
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

bool merge_by_rule(Relation index, const MergeRule& rule) {
    Vec<RunSlot> inputs;
    const bool is_due = lock_inputs(index, rule, inputs);
    if (is_due) merge_runs(index, inputs.span(), MergeReason::kGrowth);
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

void rewrite_sparse_runs(Relation index, uint64 max_entries) {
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
