#include "storage/merge_policy.h"

#include "storage/host.h"
#include "storage/insert_buffer.h"
#include "storage/merge.h"
#include "storage/merge_worker.h"
#include "storage/run_lock.h"

extern "C" {
#include "miscadmin.h"
}

namespace range3d {
namespace {

// Four runs of about one size.
constexpr double kDueGrowth = 3.5;

// So many have piled up that no worker can be getting to them.
constexpr double kOverdueGrowth = 12;

// Merging this many keeps an inserter for some milliseconds, about what starting a worker costs.
constexpr uint64 kMaxSmallMerge = 8 * kBufferEntries;

constexpr double kMaxDeadShare = 0.25;

struct MergeRule {
    double growth;
    uint64 max_entries;
    bool flush_buffers;  // even if no merge is due
};

// Chooses inputs by a rule, and locks them without waiting.
class MergeChooser {
public:
    explicit MergeChooser(Relation index) : index_(index) {}

    // Empty if nothing is due.
    std::span<const RunSlot> lock_inputs(const MergeRule& rule) {
        for (;;) {
            host::check_interrupts();
            read_runs(index_, listed_);
            choose(rule);
            const RunId busy = try_lock_chosen();
            if (busy == kNoRun) return chosen_.span();
            busy_.push_back(busy);
        }
    }

    // The slots are then as they stand under the lock.
    std::span<const RunSlot> lock_one(const RunSlot& slot) {
        chosen_.assign(1, slot);
        return try_lock_chosen() == kNoRun ? chosen_.span() : std::span<RunSlot>();
    }

    void unlock(std::span<const RunSlot> slots) const {
        for (const RunSlot& slot : slots) unlock_run(index_, slot.id);
    }

private:
    // The most runs, from the smallest up, that meet the rule: so a carry through several sizes
    // is a single merge.
    void choose(const MergeRule& rule) {
        chosen_.clear();
        for (const RunSlot& slot : listed_) {
            const bool is_busy = std::find(busy_.begin(), busy_.end(), slot.id) != busy_.end();
            if (slot.state != RunState::kOpenBuffer && !is_busy) chosen_.push_back(slot);
        }
        std::sort(chosen_.begin(), chosen_.end(), [](const RunSlot& a, const RunSlot& b) {
            return a.live_entries() < b.live_entries();
        });

        size_t count = 0;
        uint64 total = 0;
        for (size_t i = 0; i < chosen_.size(); i++) {
            const uint64 largest = chosen_[i].live_entries();
            total += largest;
            if (total > rule.max_entries) break;
            if (i > 0 && static_cast<double>(total) >= rule.growth * static_cast<double>(largest)) {
                count = i + 1;
            }
        }
        if (count == 0 && rule.flush_buffers) {
            const RunSlot* buffer = std::find_if(chosen_.begin(), chosen_.end(),
                                                 [](const auto& slot) { return slot.is_buffer(); });
            if (buffer != chosen_.end()) chosen_[count++] = *buffer;
        }
        chosen_.resize(count);
    }

    // Locks all, or none and returns one that is taken or gone.
    RunId try_lock_chosen() {
        for (size_t i = 0; i < chosen_.size(); i++) {
            if (try_lock_run(index_, chosen_[i].id)) continue;
            unlock(chosen_.span().first(i));
            return chosen_[i].id;
        }
        if (chosen_.empty()) return kNoRun;
        const RunId gone = read_metapage(index_, [&](Metapage meta) {
            for (RunSlot& slot : chosen_) {
                const RunSlot* current = meta.find(slot.id);
                if (current == nullptr) return slot.id;
                slot = *current;
            }
            return kNoRun;
        });
        if (gone != kNoRun) unlock(chosen_.span());
        return gone;
    }

    Relation index_;
    Vec<RunSlot> listed_;
    Vec<RunSlot> chosen_;
    Vec<RunId> busy_;
};

bool merge_by_rule(Relation index, const MergeRule& rule) {
    bool merged = false;
    with_scratch_memory([&] {
        MergeChooser chooser(index);
        const std::span<const RunSlot> inputs = chooser.lock_inputs(rule);
        merged = !inputs.empty();
        if (merged) merge_runs(index, inputs, MergeReason::kGrowth);
    });
    return merged;
}

bool is_due(Relation index, const MergeRule& rule) {
    bool due = false;
    with_scratch_memory([&] {
        MergeChooser chooser(index);
        const std::span<const RunSlot> inputs = chooser.lock_inputs(rule);
        chooser.unlock(inputs);
        due = !inputs.empty();
    });
    return due;
}

// False if any was too large.
bool rewrite_sparse_runs_up_to(Relation index, uint64 max_entries) {
    Vec<RunSlot> slots;
    read_runs(index, slots);
    MergeChooser chooser(index);
    bool did_all = true;
    for (const RunSlot& slot : slots) {
        const double tolerated = kMaxDeadShare * static_cast<double>(slot.entries);
        if (static_cast<double>(slot.dead_entries) <= tolerated) continue;
        if (slot.live_entries() > max_entries) {
            did_all = false;
            continue;
        }
        const std::span<const RunSlot> input = chooser.lock_one(slot);
        if (!input.empty()) merge_runs(index, input, MergeReason::kTidying);
    }
    return did_all;
}

}  // namespace

void merge_after_insert(Relation index) {
    if (!may_use_merge_worker(index)) {
        merge_once(index);
        return;
    }
    merge_by_rule(index, {kDueGrowth, kMaxSmallMerge, true});
    if (!is_due(index, {kDueGrowth, PG_UINT64_MAX, false})) return;
    if (merge_by_rule(index, {kOverdueGrowth, PG_UINT64_MAX, false})) return;
    if (!start_merge_worker(index)) merge_once(index);
}

bool merge_once(Relation index) {
    return merge_by_rule(index, {kDueGrowth, PG_UINT64_MAX, true});
}

void rewrite_sparse_runs(Relation index) {
    rewrite_sparse_runs_up_to(index, PG_UINT64_MAX);
}

void merge_after_vacuum(Relation index) {
    if (MyBackendType != B_AUTOVAC_WORKER) {
        rewrite_sparse_runs(index);
        // Only one, or steady inserts could keep VACUUM here for ever.
        merge_once(index);
        return;
    }
    // A large merge can fail for want of space, which must not keep autovacuum from advancing
    // the table's relfrozenxid.
    const bool has_large_sparse_run = !rewrite_sparse_runs_up_to(index, kMaxSmallMerge);
    merge_by_rule(index, {kDueGrowth, kMaxSmallMerge, true});
    if (!has_large_sparse_run && !is_due(index, {kDueGrowth, PG_UINT64_MAX, false})) return;
    if (!may_use_merge_worker(index) || !start_merge_worker(index)) rewrite_sparse_runs(index);
}

}  // namespace range3d
