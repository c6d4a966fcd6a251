#include "sample/statistics_slot.h"

#include <algorithm>

#include "sample/unpacked_samples.h"
#include "server/compat.h"

extern "C" {
#include "access/htup_details.h"
#include "catalog/pg_statistic.h"
#include "catalog/pg_type.h"
#include "common/hashfn.h"
#include "utils/array.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"
}

namespace range3d {
namespace {

// From the range that pg_statistic.h leaves for private use. A new layout needs a new kind.
constexpr int16 kSampleTreeKind = 23301;

// What a statistics target of 1000 samples. Every backend that plans a query holds the tree.
constexpr int kMaxSampleRows = 300000;

// A float4 holds 16 bits exactly.
constexpr int kHashParts = 4;
constexpr int kHashPartBits = 16;

void store(const SampleTree& tree, VacAttrStats* stats) {
    const int slot = std::find(stats->stakind, std::end(stats->stakind), 0) - stats->stakind;
    if (slot == STATISTIC_NUM_SLOTS) elog(ERROR, "no free pg_statistic slot for point3d");

    MemoryContext caller = MemoryContextSwitchTo(stats->anl_context);
    const int words = tree.size() / sizeof(int64);
    auto* values = static_cast<Datum*>(palloc(words * sizeof(Datum)));
    for (int i = 0; i < words; i++) {
        values[i] = Int64GetDatum(reinterpret_cast<const int64*>(&tree)[i]);
    }
    const uint64 hash =
        hash_bytes_extended(reinterpret_cast<const unsigned char*>(&tree), tree.size(), 0);
    auto* numbers = static_cast<float4*>(palloc(kHashParts * sizeof(float4)));
    for (int i = 0; i < kHashParts; i++)
        numbers[i] = static_cast<uint16>(hash >> i * kHashPartBits);
    MemoryContextSwitchTo(caller);

    stats->stakind[slot] = kSampleTreeKind;
    stats->stanumbers[slot] = numbers;
    stats->numnumbers[slot] = kHashParts;
    stats->stavalues[slot] = values;
    stats->numvalues[slot] = words;
    stats->statypid[slot] = INT8OID;
    stats->statyplen[slot] = sizeof(int64);
    stats->statypbyval[slot] = FLOAT8PASSBYVAL;
    stats->statypalign[slot] = TYPALIGN_DOUBLE;
}

struct StandardAnalysis {
    AnalyzeAttrComputeStatsFunc compute_stats;
    void* extra_data;
};

void compute_point_stats(VacAttrStats* stats, AnalyzeAttrFetchFunc fetch, int sample_rows,
                         double total_rows) {
    auto* standard = static_cast<StandardAnalysis*>(stats->extra_data);
    stats->extra_data = standard->extra_data;
    standard->compute_stats(stats, fetch, sample_rows, total_rows);
    stats->extra_data = standard;
    if (!stats->stats_valid) return;

    // Another column's target may have asked for more rows than this one's.
    const int rows = std::min({sample_rows, stats->minrows, kMaxSampleRows});
    auto* points = static_cast<Point3d*>(palloc(rows * sizeof(Point3d)));
    int count = 0;
    for (int i = 0; i < rows; i++) {
        bool is_null;
        const Datum value = fetch(stats, int64{i} * sample_rows / rows, &is_null);
        if (!is_null && !has_nan(point3d_of(value))) points[count++] = point3d_of(value);
    }
    if (count > 0) store(*SampleTree::build(points, count, rows, total_rows), stats);
}

uint64 stored_hash(HeapTuple statistics) {
    AttStatsSlot slot;
    get_attstatsslot(&slot, statistics, kSampleTreeKind, InvalidOid, ATTSTATSSLOT_NUMBERS);
    uint64 hash = 0;
    for (int i = 0; i < std::min(slot.nnumbers, kHashParts); i++) {
        hash |= static_cast<uint64>(slot.numbers[i]) << i * kHashPartBits;
    }
    free_attstatsslot(&slot);
    return hash;
}

}  // namespace

// Avoids get_attstatsslot(), which would copy the array. The catalog cache has already fetched it
// from the TOAST table, so unless it was compressed it is ready for use.
const SampleTree* find_sample_tree(HeapTuple statistics) {
    const int16* kinds = &reinterpret_cast<Form_pg_statistic>(GETSTRUCT(statistics))->stakind1;
    const int slot = std::find(kinds, kinds + STATISTIC_NUM_SLOTS, kSampleTreeKind) - kinds;
    if (slot == STATISTIC_NUM_SLOTS) return nullptr;

    bool is_null;
    const Datum stored =
        SysCacheGetAttr(STATRELATTINH, statistics, Anum_pg_statistic_stavalues1 + slot, &is_null);
    if (is_null) return nullptr;
    ArrayType* array = VARATT_IS_EXTENDED(DatumGetPointer(stored))
                           ? unpack_once(statistics, stored, stored_hash(statistics))
                           : reinterpret_cast<ArrayType*>(DatumGetPointer(stored));
    return SampleTree::view(ARR_DATA_PTR(array), ARR_SIZE(array) - ARR_DATA_OFFSET(array));
}

RANGE3D_FUNCTION(point3d_typanalyze) {
    auto* stats = reinterpret_cast<VacAttrStats*>(PG_GETARG_POINTER(0));
    if (!std_typanalyze(stats)) PG_RETURN_BOOL(false);

    auto* standard = static_cast<StandardAnalysis*>(palloc(sizeof(StandardAnalysis)));
    *standard = {stats->compute_stats, stats->extra_data};
    stats->compute_stats = compute_point_stats;
    stats->extra_data = standard;
    PG_RETURN_BOOL(true);
}

}  // namespace range3d
