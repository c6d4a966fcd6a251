#include "sample/unpacked_samples.h"

#include "server/compat.h"

extern "C" {
#include "access/htup_details.h"
#include "catalog/pg_statistic.h"
#include "utils/hsearch.h"
#include "utils/inval.h"
#include "utils/memutils.h"
#include "utils/syscache.h"
}

namespace range3d {
namespace {

struct Sample {
    uint32 column;  // as invalidation messages name it
    bool is_stale;
    uint64 hash;
    ArrayType* array;
};

MemoryContext memory = nullptr;
HTAB* samples = nullptr;
bool any_is_stale = false;

template <typename Visit>
void for_each_sample(Visit visit) {
    HASH_SEQ_STATUS scan;
    hash_seq_init(&scan, samples);
    while (auto* sample = static_cast<Sample*>(hash_seq_search(&scan))) visit(*sample);
}

// Frees nothing, as an estimate may be using the sample.
void mark_stale(uint32 column) {
    const auto mark = [](Sample& sample) { any_is_stale = sample.is_stale = true; };
    if (column == 0) {
        for_each_sample(mark);
    } else if (void* sample = hash_search(samples, &column, HASH_FIND, nullptr)) {
        mark(*static_cast<Sample*>(sample));
    }
}

void forget(Sample& sample) {
    pfree(sample.array);
    hash_search(samples, &sample.column, HASH_REMOVE, nullptr);
}

void create_cache() {
    memory = AllocSetContextCreate(CacheMemoryContext, "range3d statistics", ALLOCSET_SMALL_SIZES);
    HASHCTL options = {};
    options.keysize = sizeof(Sample::column);
    options.entrysize = sizeof(Sample);
    options.hcxt = memory;
    samples = hash_create("range3d samples", 16, &options, HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
    CacheRegisterSyscacheCallback(
        STATRELATTINH, [](Datum, auto cache, uint32 column) { mark_stale(column); }, 0);
}

}  // namespace

ArrayType* unpack_once(HeapTuple statistics, Datum stored, uint64 hash) {
    if (samples == nullptr) create_cache();
    if (any_is_stale) {
        any_is_stale = false;
        for_each_sample([](Sample& sample) {
            if (sample.is_stale) forget(sample);
        });
    }

    const auto* form = reinterpret_cast<Form_pg_statistic>(GETSTRUCT(statistics));
    const uint32 column =
        GetSysCacheHashValue3(STATRELATTINH, ObjectIdGetDatum(form->starelid),
                              Int16GetDatum(form->staattnum), BoolGetDatum(form->stainherit));
    if (auto* known = static_cast<Sample*>(hash_search(samples, &column, HASH_FIND, nullptr))) {
        if (known->hash == hash) return known->array;
        forget(*known);
    }
    MemoryContext caller = MemoryContextSwitchTo(memory);
    ArrayType* array = DatumGetArrayTypePCopy(stored);
    MemoryContextSwitchTo(caller);
    *static_cast<Sample*>(hash_search(samples, &column, HASH_ENTER, nullptr)) = {column, false,
                                                                                 hash, array};
    return array;
}

}  // namespace range3d
