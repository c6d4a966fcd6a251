#include "search/nearest_search.h"

#include <utility>

#include "server/compat.h"
#include "storage/insert_buffer.h"

extern "C" {
#include "catalog/pg_operator.h"
#include "catalog/pg_type.h"
}

namespace range3d {
namespace {

// Enough for the pages around a point, so that a small work_mem does not sort a whole index.
constexpr size_t kMinSearchBytes = size_t{4} << 20;

// Most queries want no more.
constexpr size_t kRowsInCube = 24;

}  // namespace

void NearestSearch::start() {
    stop();
    PinnedRuns& runs = search_.runs;
    must_sort_ = search_.orders.size() > 1;
    passed_ = horizon_ = std::nullopt;
    if (!must_sort_ && !runs.runs().empty()) horizon_ = guess_horizon(runs.runs().back());
    search();
}

std::optional<Key> NearestSearch::guess_horizon(RunPages& largest) {
    const RunSlot& slot = largest.slot();
    if (slot.is_buffer() && slot.pages == 1) return std::nullopt;
    scan_.start();
    for (const Part& part : search_.conditions->parts()) {
        const Target& target = search_.orders[0].target_of(part);
        if (target.axes == 0) continue;
        if (!slot.is_buffer()) {
            scan_.add_run(largest, slot.first_block, part.query, target, horizon_for(part));
            continue;
        }
        // Its first page is a sample of it.
        Vec<Entry> sample;
        read_buffer(largest, {&part.query, 1}, &sample, scan_.extras(), 1);
        const std::optional<Key> horizon =
            scan_.distance_holding(kRowsInCube / slot.pages, sample.span(), target);
        sample.release();
        if (horizon) return horizon;
    }
    return scan_.distance_holding(kRowsInCube);
}

// None if the entries' true keys are needed.
std::optional<Key> NearestSearch::horizon_for(const Part& part) const {
    const Ordering& order = search_.orders[0];
    if (search_.orders.size() > 1 || order.is_exact() || order.target_of(part).outline != nullptr ||
        (part.query.shape != nullptr && part.query.shape->needs_keys()))
        return std::nullopt;
    return passed_.value_or(horizon_.value_or(kMaxKey));
}

void NearestSearch::search() {
    const std::span<const Part> parts = search_.conditions->parts();
    Query queries[kForms];
    for (size_t i = 0; i < parts.size(); i++) {
        queries[i] = parts[i].query;
        if (horizon_)
            queries[i].intersect(search_.orders[0].target_of(parts[i]).surroundings(*horizon_));
    }
    scan_.start(horizon_.value_or(kMaxKey));
    for (RunPages& run : search_.runs.runs()) {
        if (run.slot().is_buffer()) add_buffer(run, {queries, parts.size()});
        for (size_t i = 0; i < parts.size() && !run.slot().is_buffer(); i++) {
            if (!queries[i].empty())
                scan_.add_run(run, run.slot().first_block, queries[i],
                              search_.orders[0].target_of(parts[i]), horizon_for(parts[i]));
        }
    }
    search_.runs.hold().release();
}

void NearestSearch::add_buffer(RunPages& buffer, std::span<const Query> queries) {
    Vec<Entry> buffered[kForms];
    read_buffer(buffer, queries, buffered, scan_.extras());
    for (size_t i = 0; i < queries.size(); i++) {
        scan_.add_entries(buffered[i].span(),
                          search_.orders[0].target_of(search_.conditions->parts()[i]), {&buffer});
        buffered[i].release();
    }
}

// All pages along an outline are equally near, so they would all be open at once, and soon outgrow
// the memory. A horizon keeps only their nearest entries.
void NearestSearch::next_stage() {
    constexpr double kGrowth = 4;
    passed_ = std::exchange(horizon_, std::nullopt);
    const double wider = kGrowth * float_of(*passed_);
    if (!must_sort_ && wider > 0 && wider < search_.orders[0].outline_size())
        horizon_ = float_key(wider);
    search();
}

bool NearestSearch::is_in_stage(Key distance) const {
    return (!passed_ || distance > *passed_) && (!horizon_ || distance <= *horizon_);
}

bool NearestSearch::next(Rows& out) {
    using Outcome = NearestScan::Outcome;
    const size_t max_bytes = std::max(static_cast<size_t>(work_mem) * 1024, kMinSearchBytes);
    PageHold& hold = search_.runs.hold();
    out = {{&found_.entry, 1}, &scan_.extras()};
    while (!must_sort_) {
        CHECK_FOR_INTERRUPTS();
        const Outcome outcome = scan_.next(max_bytes, found_);
        hold.release();
        if (hold.lost_run) return false;
        if (outcome == Outcome::kOutOfMemory) {
            must_sort_ = true;
        } else if (outcome == Outcome::kDone) {
            if (!horizon_) return false;
            next_stage();
        } else if (is_in_stage(found_.distance)) {
            out.place = found_.place;
            return true;
        }
    }
    if (sort_ == nullptr) sort_the_rest();
    return !hold.lost_run && next_sorted();
}

// A sorted tuple is an entry and its extras, as int8 columns, and then its distances.
void NearestSearch::prepare_sort_slots() {
    if (sort_input_ != nullptr) return;
    const auto stored = static_cast<int>(stored_columns());
    const int columns = stored + static_cast<int>(search_.orders.size());
    TupleDesc descriptor = CreateTemplateTupleDesc(columns);
    for (int i = 0; i < columns; i++) {
        TupleDescInitEntry(descriptor, static_cast<AttrNumber>(i + 1), nullptr,
                           i < stored ? INT8OID : FLOAT8OID, -1, 0);
    }
    finish_descriptor(descriptor);
    sort_input_ = MakeSingleTupleTableSlot(descriptor, &TTSOpsVirtual);
    sort_output_ = MakeSingleTupleTableSlot(descriptor, &TTSOpsMinimalTuple);
}

void NearestSearch::sort_the_rest() {
    prepare_sort_slots();
    const size_t keys = search_.orders.size();
    Vec<AttrNumber> columns;
    Vec<Oid> operators;
    Vec<Oid> collations;
    Vec<bool> nulls_first;
    for (size_t i = 0; i < keys; i++) {
        columns.push_back(static_cast<AttrNumber>(stored_columns() + i + 1));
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

    drain_into_sort();
    if (horizon_) {
        next_stage();
        drain_into_sort();
    }
    tuplesort_performsort(sort_);
}

void NearestSearch::drain_into_sort() {
    Vec<Entry> batch;
    for (; scan_.drain(batch); batch.clear()) {
        search_.runs.hold().release();
        for (Entry& entry : batch) {
            if (!is_in_stage(search_.orders[0].length_to(entry))) continue;
            ExecClearTuple(sort_input_);
            int column = 0;
            const auto put = [&](NullableDatum value) {
                sort_input_->tts_values[column] = value.value;
                sort_input_->tts_isnull[column++] = value.isnull;
            };
            for (const std::span<Word> words : {as_words({&entry, 1}), scan_.extras().of(entry)}) {
                for (const Word word : words) put({UInt64GetDatum(word), false});
            }
            for (const Ordering& order : search_.orders) put(order.distance(entry));
            tuplesort_puttupleslot(sort_, ExecStoreVirtualTuple(sort_input_));
        }
    }
    batch.release();
}

bool NearestSearch::next_sorted() {
    if (!tuplesort_gettupleslot(sort_, true, false, sort_output_, nullptr)) return false;
    slot_getsomeattrs(sort_output_, static_cast<int>(stored_columns()));
    Word words[words_of<FullEntry>()];
    for (size_t i = 0; i < stored_columns(); i++)
        words[i] = DatumGetUInt64(sort_output_->tts_values[i]);
    std::copy_n(words, words_of<Entry>(), as_words({&found_.entry, 1}).begin());
    scan_.extras().clear();
    scan_.extras().attach(found_.entry, words + words_of<Entry>());
    return true;
}

void NearestSearch::stop() {
    if (sort_ == nullptr) return;
    ExecClearTuple(sort_output_);
    tuplesort_end(sort_);
    sort_ = nullptr;
}

}  // namespace range3d
