#include "am/routines.h"
#include "search/box_search.h"
#include "search/cluster_order.h"
#include "search/derived_conditions.h"
#include "search/hinter.h"
#include "search/index_tuples.h"
#include "search/listed_runs.h"
#include "search/nearest_search.h"
#include "search/own_recheck.h"
#include "search/parallel_tiles.h"
#include "search/reused_slots.h"
#include "search/shortlists.h"
#include "search/visible_rows.h"
#include "server/compat.h"

namespace range3d {
namespace {

// The access method is not told. A function that REPACK calls may run queries, and ClusterOrder is
// right for any of those that pass for it.
bool is_for_cluster(IndexScanDesc scan) {
    return scan->numberOfKeys == 0 && scan->numberOfOrderBys == 0 && !scan->xs_want_itup &&
           scan->parallel_scan == nullptr && may_be_copying_table(scan->xs_snapshot);
}

// Whether an index-only scan returns a column with this role or a later one.
bool returns_from(const Search& search, Role first_role) {
    const Columns& columns = search.columns;
    for (int i = 0; i < columns.count() && search.scan->xs_want_itup; i++) {
        if (columns[i].role >= first_role && columns[i].is_returnable) return true;
    }
    return false;
}

// From the bottom up. What this depends on is the same for every search of a scan.
RowSource* stack_sources(Search& search, bool is_for_bitmap) {
    IndexScanDesc scan = search.scan;
    const size_t extra_words =
        returns_from(search, Role::kFilter) ? search.columns.extras().record_words() : 0;
    const bool wants_keys = returns_from(search, Role::kAxes) || is_for_cluster(scan);
    RowSource* top = nullptr;
    if (search.orders.empty()) {
        top = make<BoxSearch>(search, wants_keys ? Fields::kRowAndKeys : Fields::kRow, extra_words);
    } else {
        top = make<NearestSearch>(search, extra_words);
    }
    top = make<ListedRuns>(search, top, is_for_bitmap);
    // A wrong hint must not cost the table a row, so CLUSTER does without them.
    if (is_for_cluster(scan)) return make<ClusterOrder>(search, top);
    search.runs.hold().heeds_hints = scan->ignore_killed_tuples;

    if (scan->parallel_scan != nullptr) {
        top = make<ParallelTiles>(search, top);
    } else if (search.orders.empty() && IsMVCCSnapshot(scan->xs_snapshot)) {
        top = make<Shortlists>(search, top);
    }
    if (is_for_bitmap) return top;

    top = make<Hinter>(search, top);
    if (scan->xs_want_itup) top = make<VisibleRows>(search, top);
    if (may_see_later_rows(scan->xs_snapshot)) top = make<ReusedSlots>(search, top);
    const auto is_derived = [&](const ScanKeyData& key) {
        return DerivedConditions::is_derived(search.columns, key);
    };
    if (std::ranges::any_of(search.keys(), is_derived)) top = make<DerivedConditions>(search, top);
    if (!scan->xs_want_itup) return top;
    return make<IndexTuples>(search,
                             OwnRecheck::is_needed(search) ? make<OwnRecheck>(search, top) : top);
}

// Hands the rows of the top source to the executor.
class Scan {
public:
    explicit Scan(IndexScanDesc scan) : search_(scan) {}

    // Its buffers are kept from one search to the next.
    MemoryContext memory() const { return memory_; }

    void forget_search() { search_.conditions.reset(); }

    bool next_tuple() {
        IndexScanDesc scan = search_.scan;
        if (!search_.conditions) begin_search(false);
        if (scan->kill_prior_tuple && position_ > 0 && !is_for_cluster(scan))
            search_.dead_rows.push_back(rows_.entries[position_ - 1].row());
        if (position_ == rows_.entries.size() && !next_rows()) return false;

        const Entry& entry = rows_.entries[position_++];
        scan->xs_heaptid = tid_of(entry);
        // Under other snapshots, a row that took over a removed one's place could be visible.
        scan->xs_recheck =
            entry.is_unsure() || (!IsMVCCSnapshot(scan->xs_snapshot) && scan->numberOfKeys > 0);
        for (int i = 0; i < scan->numberOfOrderBys; i++) {
            const NullableDatum value = search_.orders[i].distance(entry);
            scan->xs_orderbyvals[i] = value.value;
            scan->xs_orderbynulls[i] = value.isnull;
        }
        return true;
    }

    int64 fill_bitmap(TIDBitmap* bitmap) {
        begin_search(true);
        int64 count = 0;
        while (next_rows()) {
            if (add_to_bitmap(bitmap, false) < rows_.entries.size()) add_to_bitmap(bitmap, true);
            count += static_cast<int64>(rows_.entries.size());
        }
        return count;
    }

    void stop() {
        if (top_ != nullptr) top_->stop();
    }

private:
    void begin_search(bool is_for_bitmap) {
        IndexScanDesc scan = search_.scan;
        count_index_search(scan);
        has_rights_to_calls_ = has_rights_to_calls_ || check_rights_to_calls();
        if (search_.keys_memory == nullptr) {
            search_.keys_memory =
                AllocSetContextCreateInternal(memory_, "range3d keys", ALLOCSET_SMALL_SIZES);
        }
        MemoryContextReset(search_.keys_memory);
        MemoryContextSwitchTo(search_.keys_memory);
        search_.conditions.emplace(search_.columns, search_.keys(), search_.key_caches);
        search_.orders = {};
        for (int i = 0; i < scan->numberOfOrderBys; i++) {
            search_.orders.push_back(
                Ordering(search_.columns, scan->orderByData[i], search_.order_caches[i]));
            scan->xs_recheckorderby = !search_.orders.back().is_exact();
        }
        MemoryContextSwitchTo(memory_);

        search_.runs.hold().snapshot = scan->xs_snapshot;
        if (top_ == nullptr) top_ = stack_sources(search_, is_for_bitmap);
        rows_ = {};
        position_ = 0;
        is_exhausted_ = false;
        top_->start();
    }

    // False if a NULL hides one of them for now.
    bool check_rights_to_calls() const {
        for (const ScanKeyData& key : search_.keys()) {
            if (key.sk_strategy != kInRegionStrategy) continue;
            if ((key.sk_flags & SK_ISNULL) != 0) return false;
            RegionValue::of(key.sk_argument).check_rights();
        }
        return true;
    }

    bool next_rows() {
        position_ = 0;
        is_exhausted_ = is_exhausted_ || !top_->next(rows_);
        if (is_exhausted_) rows_ = {};
        return !is_exhausted_;
    }

    // Adds the sure entries or the unsure ones, and returns how many.
    size_t add_to_bitmap(TIDBitmap* bitmap, bool unsure) {
        tids_.resize(rows_.entries.size());
        size_t count = 0;
        for (const Entry& entry : rows_.entries) {
            tids_[count] = tid_of(entry);
            count += entry.is_unsure() == unsure ? 1 : 0;
        }
        tbm_add_tuples(bitmap, tids_.data(), static_cast<int>(count),
                       unsure || may_see_later_rows(search_.scan->xs_snapshot));
        return count;
    }

    MemoryContext memory_ = CurrentMemoryContext;
    Search search_;
    RowSource* top_ = nullptr;
    Rows rows_;
    size_t position_ = 0;
    bool is_exhausted_ = false;
    bool has_rights_to_calls_ = false;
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
    scan->opaque = make<Scan>(scan);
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
    new (shared) SharedTiles;
}

// No worker is running.
void restart_parallel_scan(IndexScanDesc scan) {
    begin_parallel_scan(parallel_state_of(scan));
}

void end_scan(IndexScanDesc scan) {
    state_of(scan).stop();
    MemoryContextDelete(state_of(scan).memory());
}

}  // namespace range3d
