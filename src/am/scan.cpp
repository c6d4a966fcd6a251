#include <optional>

#include "am/routines.h"
#include "search/box_search.h"
#include "search/cluster_order.h"
#include "search/derived_conditions.h"
#include "search/index_tuples.h"
#include "search/nearest_search.h"
#include "search/parallel_tiles.h"
#include "search/returned_rows.h"
#include "search/reused_slots.h"
#include "search/visible_rows.h"
#include "server/compat.h"
#include "server/host.h"
#include "storage/hints.h"

extern "C" {
#include "access/xlog.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"
}

namespace range3d {
namespace {

class Scan {
public:
    Scan(IndexScanDesc scan, MemoryContext memory)
        : scan_(scan),
          memory_(memory),
          columns_(Columns::of(scan->indexRelation)),
          runs_(scan->indexRelation),
          row_(scan) {}

    // Its buffers are kept from one search to the next.
    MemoryContext memory() const { return memory_; }

    void forget_search() {
        hint_dead_rows();
        conditions_.reset();
        batch_.clear();
        position_ = 0;
        is_exhausted_ = false;
    }

    bool next_tuple() {
        if (is_exhausted_) return false;
        if (!conditions_) begin_search();
        if (scan_->kill_prior_tuple && position_ > 0)
            dead_rows_.push_back(batch_[position_ - 1].row());
        for (;;) {
            if (position_ == batch_.size() && !next_tuple_batch()) {
                // An Append ends its scans only when the last partition is done.
                runs_.release();
                is_exhausted_ = true;
                return false;
            }
            const size_t position = position_++;
            Entry& entry = batch_[position];
            scan_->xs_heaptid = tid_of(entry);
            scan_->xs_recheck = rechecks_all_ || entry.is_unsure();
            if (!admit(entry, position)) continue;
            for (int i = 0; i < scan_->numberOfOrderBys; i++) {
                const NullableDatum value = orders_[i].distance(entry);
                scan_->xs_orderbyvals[i] = value.value;
                scan_->xs_orderbynulls[i] = value.isnull;
            }
            return true;
        }
    }

    int64 fill_bitmap(TIDBitmap* bitmap) {
        begin_search();
        start_next_cell();
        int64 count = 0;
        for (;;) {
            while (boxes_.next(batch_)) {
                const size_t sure = add_to_bitmap(bitmap, false);
                if (sure < batch_.size()) add_to_bitmap(bitmap, true);
                count += static_cast<int64>(batch_.size());
            }
            if (!runs_.hold().lost_run) break;
            // A bitmap does not mind being given a row twice.
            search_current_runs();
            count = 0;
        }
        runs_.release();
        return count;
    }

    void release() {
        hint_dead_rows();
        if (cluster_order_ != nullptr) cluster_order_->close();
        nearest_.stop();
        row_.release();
        runs_.release();
    }

private:
    bool is_ordered() const { return scan_->numberOfOrderBys > 0; }

    // False if the entry's row is not to be returned.
    bool admit(Entry& entry, size_t position) {
        const bool wants_tuple = scan_->xs_want_itup;
        const ExtraList& extras = is_ordered() ? nearest_.extras() : boxes_.extras();
        const auto needs_value = [&] {
            return wants_tuple && IndexTuples::needs_row(columns_, entry);
        };
        const auto is_in_doubt = [&] { return scan_->xs_recheck && derived_.needs_row(entry); };
        const bool may_be_reused = reused_slots_.are_possible(runs_);
        if (may_be_reused || needs_value() || is_in_doubt() ||
            (wants_tuple && !visibility_.is_known_visible(position))) {
            const TableRow::Outcome outcome = row_.fetch(entry);
            if (outcome == TableRow::Outcome::kDeadToAll && !scan_->xactStartedInRecovery)
                dead_rows_.push_back(entry.row());
            bool is_admitted = outcome == TableRow::Outcome::kVisible;
            if (is_admitted && may_be_reused && row_.is_of_own_transaction()) {
                const std::optional<FullEntry> own =
                    row_memory_.run([&] { return ReusedSlots::entry_for(columns_, entry, row_); });
                is_admitted = own && reused_slots_.admit(orders_.span(), entry, own->entry);
                scan_->xs_recheck = true;
                if (is_admitted && wants_tuple) {
                    std::copy_n(own->record, extras.record_words(), extras.of(entry).begin());
                    const size_t number = ExtraList::number_of(entry);
                    entry = own->entry;
                    ExtraList::set_number(entry, number);
                }
            }
            if (is_admitted && is_in_doubt()) {
                const Overlap overlap = row_memory_.run([&] { return derived_.judge(row_); });
                is_admitted = overlap != Overlap::kOutside;
                scan_->xs_recheck = overlap == Overlap::kAcross;
            }
            if (is_admitted && needs_value()) {
                scan_->xs_itup = row_memory_.run([&] {
                    return tuples_.from_row(columns_, scan_->xs_itupdesc, entry, extras.of(entry),
                                            row_);
                });
            }
            row_.forget();
            if (!is_admitted) return false;
        }
        if (wants_tuple && !needs_value())
            scan_->xs_itup =
                tuples_.from_keys(columns_, scan_->xs_itupdesc, entry, extras.of(entry));
        return true;
    }

    // For those of the last batch.
    void hint_dead_rows() {
        const Place place = is_ordered() ? nearest_.place() : boxes_.place();
        if (!dead_rows_.empty() && place.source != nullptr && !is_for_cluster())
            range3d::hint_dead_rows(runs_, *static_cast<RunPages*>(place.source), place.page,
                                    dead_rows_.span());
        dead_rows_.clear();
    }

    // Adds the batch's sure entries or its unsure ones, and returns how many.
    size_t add_to_bitmap(TIDBitmap* bitmap, bool unsure) {
        tids_.resize(batch_.size());
        size_t count = 0;
        for (const Entry& entry : batch_) {
            tids_[count] = tid_of(entry);
            count += entry.is_unsure() == unsure ? 1 : 0;
        }
        tbm_add_tuples(bitmap, tids_.data(), static_cast<int>(count),
                       unsure || may_see_later_rows(scan_->xs_snapshot));
        return count;
    }

    void begin_search() {
        count_index_search(scan_);
        const std::span keys(scan_->keyData, scan_->numberOfKeys);
        if (keys_memory_ == nullptr) {
            keys_memory_ =
                AllocSetContextCreateInternal(memory_, "range3d keys", ALLOCSET_SMALL_SIZES);
        }
        MemoryContextReset(keys_memory_);
        MemoryContextSwitchTo(keys_memory_);
        conditions_.emplace(columns_, keys);
        derived_ = DerivedConditions(columns_, keys);
        orders_ = {};
        for (ScanKeyData& order : std::span(scan_->orderByData, scan_->numberOfOrderBys)) {
            orders_.push_back(Ordering(columns_, order));
            scan_->xs_recheckorderby = !orders_.back().is_exact();
        }
        MemoryContextSwitchTo(memory_);

        // Under other snapshots, a row that took over a removed one's place could be visible.
        rechecks_all_ = !IsMVCCSnapshot(scan_->xs_snapshot) && !keys.empty();
        runs_.hold().snapshot = scan_->xs_snapshot;
        // A wrong hint must not cost the table a row.
        runs_.hold().heeds_hints = scan_->ignore_killed_tuples && !is_for_cluster();
        if (scan_->xs_want_itup && !boxes_.extras().is_wanted()) want_extras();
        list_runs();
        reused_slots_.begin_search(scan_->xs_snapshot);
        // No process could keep a nearest search's order across cells, so one does it all.
        if (scan_->parallel_scan != nullptr && !is_ordered())
            grid_ = Grid::over(runs_, *conditions_);
        cells_taken_ = 0;
        is_between_cells_ = true;
        if (is_for_cluster()) {
            if (cluster_order_ != nullptr) cluster_order_->close();
            boxes_.start(runs_, *conditions_, Fields::kRowAndKeys);
            cluster_order_ = make<ClusterOrder>(boxes_);
        }
    }

    // The access method is not told, but nothing else wants every version of every row.
    bool is_for_cluster() const {
        return scan_->xs_snapshot->snapshot_type == SNAPSHOT_ANY && scan_->numberOfKeys == 0;
    }

    void want_extras() {
        for (int i = 0; i < columns_.count(); i++) {
            if (columns_[i].role == Role::kAxes || !columns_[i].is_returnable) continue;
            boxes_.want_extras(columns_.extras().record_words());
            nearest_.want_extras(columns_.extras().record_words());
        }
    }

    // A scan that is not parallel has one cell. False when none is left.
    bool start_next_cell() {
        std::optional<Box> cell;
        if (scan_->parallel_scan != nullptr) {
            cell = static_cast<SharedCells*>(parallel_state_of(scan_))->take(grid_);
        } else if (cells_taken_++ == 0) {
            cell = Box::everything();
        }
        if (!cell) return false;
        cell_ = *cell;
        is_between_cells_ = false;
        returned_.reset(RecoveryInProgress());
        start_search();
        return true;
    }

    void start_search() {
        if (is_ordered()) {
            nearest_.start(runs_, *conditions_, orders_.span());
        } else {
            boxes_.start(runs_, *conditions_,
                         scan_->xs_want_itup ? Fields::kRowAndKeys : Fields::kRow, cell_);
        }
    }

    void list_runs() {
        if (is_ordered() || scan_->parallel_scan != nullptr ||
            !IsMVCCSnapshot(scan_->xs_snapshot)) {
            runs_.refresh();
        } else {
            boxes_.shortlists().list_runs(runs_, *conditions_, columns_.kinds());
        }
    }

    void search_current_runs() {
        list_runs();
        start_search();
    }

    bool next_tuple_batch() {
        // A scan that sorts can take longer than any list of runs lasts on a busy standby.
        constexpr int kMaxRestartsWithoutRow = 20;
        position_ = 0;
        hint_dead_rows();
        if (is_for_cluster()) return cluster_order_->next(batch_);
        for (int restarts = 0;;) {
            batch_.clear();
            if (is_between_cells_ && !start_next_cell()) return false;
            if (is_ordered() ? nearest_.next(batch_) : boxes_.next(batch_)) {
                returned_.pass(batch_);
                if (!batch_.empty()) break;
                continue;
            }
            batch_.clear();
            is_between_cells_ = !runs_.hold().lost_run;
            if (is_between_cells_) continue;
            if (!returned_.prepare_restart()) {
                report_lost_run(scan_->indexRelation,
                                "Try again, or raise work_mem so that the scan can resume.");
            }
            if (++restarts > kMaxRestartsWithoutRow) {
                report_lost_run(scan_->indexRelation, "Try again.");
            }
            search_current_runs();
        }
        if (scan_->xs_want_itup) visibility_.begin_batch(scan_, runs_, batch_.span());
        return true;
    }

    IndexScanDesc scan_;
    MemoryContext memory_;
    MemoryContext keys_memory_ = nullptr;
    Columns columns_;
    PinnedRuns runs_;
    TableRow row_;
    RowMemory row_memory_;
    ReusedSlots reused_slots_;
    DerivedConditions derived_;
    std::optional<Conditions> conditions_;  // of the search under way
    Vec<Ordering> orders_;
    bool rechecks_all_ = false;
    Grid grid_;
    Box cell_ = Box::everything();
    size_t cells_taken_ = 0;
    bool is_between_cells_ = true;
    ClusterOrder* cluster_order_ = nullptr;
    BoxSearch boxes_;
    NearestSearch nearest_;
    ReturnedRows returned_;
    VisibilityCheck visibility_;
    IndexTuples tuples_;
    Vec<Entry> batch_;
    size_t position_ = 0;
    bool is_exhausted_ = false;
    Vec<RowId> dead_rows_;
    Vec<ItemPointerData> tids_;
};

Scan& state_of(IndexScanDesc scan) {
    return *static_cast<Scan*>(scan->opaque);
}

}  // namespace

IndexScanDesc begin_scan(Relation index, int key_count, int order_count) {
    IndexScanDesc scan = RelationGetIndexScan(index, key_count, order_count);
    MemoryContext memory =
        AllocSetContextCreateInternal(CurrentMemoryContext, "range3d scan", ALLOCSET_DEFAULT_SIZES);
    MemoryContext caller = MemoryContextSwitchTo(memory);
    scan->opaque = make<Scan>(scan, memory);
    scan->xs_itupdesc = RelationGetDescr(index);
    scan->xs_recheckorderby = false;
    if (order_count > 0) {
        scan->xs_orderbyvals = static_cast<Datum*>(palloc(order_count * sizeof(Datum)));
        scan->xs_orderbynulls = static_cast<bool*>(palloc(order_count * sizeof(bool)));
    }
    MemoryContextSwitchTo(caller);
    return scan;
}

void restart_scan(IndexScanDesc scan, ScanKey keys, int key_count, ScanKey orders,
                  int order_count) {
    if (keys != nullptr) std::copy_n(keys, scan->numberOfKeys, scan->keyData);
    if (orders != nullptr) std::copy_n(orders, scan->numberOfOrderBys, scan->orderByData);
    state_of(scan).forget_search();
}

bool get_tuple(IndexScanDesc scan, ScanDirection direction) {
    MemoryContext caller = MemoryContextSwitchTo(state_of(scan).memory());
    const bool found = state_of(scan).next_tuple();
    MemoryContextSwitchTo(caller);
    return found;
}

int64 get_bitmap(IndexScanDesc scan, TIDBitmap* bitmap) {
    MemoryContext caller = MemoryContextSwitchTo(state_of(scan).memory());
    const int64 count = state_of(scan).fill_bitmap(bitmap);
    MemoryContextSwitchTo(caller);
    return count;
}

void begin_parallel_scan(void* shared) {
    new (shared) SharedCells;
}

// No worker is running.
void restart_parallel_scan(IndexScanDesc scan) {
    begin_parallel_scan(parallel_state_of(scan));
}

void end_scan(IndexScanDesc scan) {
    state_of(scan).release();
    MemoryContextDelete(state_of(scan).memory());
}

}  // namespace range3d
