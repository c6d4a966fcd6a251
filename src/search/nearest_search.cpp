#include "search/nearest_search.h"

#include "storage/insert_buffer.h"

extern "C" {
#include "catalog/pg_operator.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
}

namespace range3d {
namespace {

// A sorted tuple is an entry, as int8 columns, and then its distances.
constexpr int kEntryColumns = words_of<Entry>();
using EntryWords = std::array<int64, kEntryColumns>;

// Enough for the pages around a point, so that a small work_mem does not sort a whole index.
constexpr size_t kMinSearchBytes = size_t{4} << 20;

// Most queries want no more.
constexpr size_t kRowsInCube = 24;

bool is_null(const ScanKeyData& order) {
    return (order.sk_flags & SK_ISNULL) != 0;
}

// From NaN every entry is equally far, as it is from NULL.
Position origin_of(const ScanKeyData& order) {
    if (is_null(order)) return {NAN, NAN, NAN};
    return std::to_array(point3d_of(order.sk_argument).coord);
}

}  // namespace

NullableDatum NearestSearch::distance(const ScanKeyData& order, const Entry& entry) {
    const Key key = distance_key(origin_of(order), entry);
    if (is_null(order) || key == kNullDistance) return {0, true};
    return {Float8GetDatum(float_of(key)), false};
}

void NearestSearch::start(PinnedRuns& runs, const Conditions& conditions,
                          std::span<const ScanKeyData> orders) {
    stop();
    runs_ = &runs;
    conditions_ = &conditions;
    orders_ = orders;
    must_sort_ = orders.size() > 1;
    horizon_.reset();
    Query query = conditions.hull();
    if (!must_sort_ && !runs.runs().empty() && !runs.runs().back().slot().is_buffer()) {
        RunPages& largest = runs.runs().back();
        scan_.start(origin_of(orders[0]), query);
        scan_.add_run(largest, largest.slot().first_block);
        horizon_ = scan_.distance_holding(kRowsInCube);
    }
    is_in_cube_ = horizon_.has_value();
    if (horizon_) query.intersect(cube_around(origin_of(orders[0]), *horizon_));
    search(query);
}

void NearestSearch::search(const Query& query) {
    scan_.start(origin_of(orders_[0]), query);
    Vec<Entry> buffered;
    for (RunPages& run : query.empty() ? std::span<RunPages>() : runs_->runs()) {
        if (run.slot().is_buffer()) {
            read_buffer(run, query, buffered);
        } else {
            scan_.add_run(run, run.slot().first_block);
        }
    }
    runs_->hold().release();
    scan_.add_entries(buffered.span());
    buffered.release();
}

void NearestSearch::leave_cube() {
    is_in_cube_ = false;
    search(conditions_->hull());
}

// The horizon divides the matches between the two stages.
bool NearestSearch::is_in_stage(Key distance) const {
    return !horizon_ || is_in_cube_ == (distance <= *horizon_);
}

bool NearestSearch::next(Vec<Entry>& out) {
    const size_t max_bytes = std::max(static_cast<size_t>(work_mem) * 1024, kMinSearchBytes);
    out.clear();
    while (out.empty() && !must_sort_) {
        CHECK_FOR_INTERRUPTS();
        Neighbour neighbour{};
        const NearestScan::Outcome outcome = scan_.next(max_bytes, neighbour);
        runs_->hold().release();
        if (runs_->hold().lost_run) return false;
        if (outcome == NearestScan::Outcome::kOutOfMemory) {
            must_sort_ = true;
        } else if (outcome == NearestScan::Outcome::kFound && is_in_stage(neighbour.distance)) {
            out.push_back(neighbour.entry);
            conditions_->filter_hull(out);
        } else if (is_in_cube_) {
            leave_cube();
        } else if (outcome == NearestScan::Outcome::kDone) {
            return false;
        }
    }
    if (!must_sort_) return true;
    if (sort_ == nullptr) sort_the_rest(out);
    return !runs_->hold().lost_run && next_sorted(out);
}

void NearestSearch::prepare_sort_slots() {
    if (sort_input_ != nullptr) return;
    const int columns = kEntryColumns + static_cast<int>(orders_.size());
    TupleDesc descriptor = CreateTemplateTupleDesc(columns);
    for (int i = 0; i < columns; i++) {
        TupleDescInitEntry(descriptor, static_cast<AttrNumber>(i + 1), nullptr,
                           i < kEntryColumns ? INT8OID : FLOAT8OID, -1, 0);
    }
    sort_input_ = MakeSingleTupleTableSlot(descriptor, &TTSOpsVirtual);
    sort_output_ = MakeSingleTupleTableSlot(descriptor, &TTSOpsMinimalTuple);
}

void NearestSearch::sort_the_rest(Vec<Entry>& batch) {
    prepare_sort_slots();
    const size_t keys = orders_.size();
    Vec<AttrNumber> columns;
    Vec<Oid> operators;
    Vec<Oid> collations;
    Vec<bool> nulls_first;
    for (size_t i = 0; i < keys; i++) {
        columns.push_back(static_cast<AttrNumber>(kEntryColumns + i + 1));
    }
    operators.assign(keys, Float8LessOperator);
    collations.assign(keys, InvalidOid);
    nulls_first.assign(keys, false);
    sort_ = tuplesort_begin_heap(sort_input_->tts_tupleDescriptor, static_cast<int>(keys),
                                 columns.data(), operators.data(), collations.data(),
                                 nulls_first.data(), work_mem, nullptr, TUPLESORT_NONE);
    columns.release();
    operators.release();
    collations.release();
    nulls_first.release();

    drain_into_sort(batch);
    if (is_in_cube_) {
        leave_cube();
        drain_into_sort(batch);
    }
    tuplesort_performsort(sort_);
}

void NearestSearch::drain_into_sort(Vec<Entry>& batch) {
    for (batch.clear(); scan_.drain(batch); batch.clear()) {
        runs_->hold().release();
        conditions_->filter_hull(batch);
        for (const Entry& entry : batch) {
            if (!is_in_stage(distance_key(origin_of(orders_[0]), entry))) continue;
            ExecClearTuple(sort_input_);
            const auto words = std::bit_cast<EntryWords>(entry);
            for (size_t i = 0; i < kEntryColumns + orders_.size(); i++) {
                const NullableDatum value = i < kEntryColumns
                                                ? NullableDatum{Int64GetDatum(words[i]), false}
                                                : distance(orders_[i - kEntryColumns], entry);
                sort_input_->tts_values[i] = value.value;
                sort_input_->tts_isnull[i] = value.isnull;
            }
            tuplesort_puttupleslot(sort_, ExecStoreVirtualTuple(sort_input_));
        }
    }
}

bool NearestSearch::next_sorted(Vec<Entry>& out) {
    if (!tuplesort_gettupleslot(sort_, true, false, sort_output_, nullptr)) return false;
    slot_getsomeattrs(sort_output_, kEntryColumns);
    EntryWords words;
    for (int i = 0; i < kEntryColumns; i++) words[i] = DatumGetInt64(sort_output_->tts_values[i]);
    out.push_back(std::bit_cast<Entry>(words));
    return true;
}

void NearestSearch::stop() {
    if (sort_ == nullptr) return;
    ExecClearTuple(sort_output_);
    tuplesort_end(sort_);
    sort_ = nullptr;
}

}  // namespace range3d
