#include "am/routines.h"
#include "storage/insert_buffer.h"
#include "upkeep/merge_policy.h"
#include "upkeep/sweep.h"

namespace range3d {
namespace {

IndexBulkDeleteResult* ensure_stats(IndexBulkDeleteResult* stats) {
    if (stats != nullptr) return stats;
    return static_cast<IndexBulkDeleteResult*>(palloc0(sizeof(IndexBulkDeleteResult)));
}

}  // namespace

IndexBulkDeleteResult* bulk_delete(IndexVacuumInfo* info, IndexBulkDeleteResult* stats,
                                   IndexBulkDeleteCallback callback, void* callback_state) {
    stats = ensure_stats(stats);
    stats->tuples_removed += static_cast<double>(sweep_index(*info, callback, callback_state));
    stats->num_index_tuples = static_cast<double>(count_live_entries(info->index));
    stats->num_pages = RelationGetNumberOfBlocks(info->index);
    return stats;
}

IndexBulkDeleteResult* vacuum_cleanup(IndexVacuumInfo* info, IndexBulkDeleteResult* stats) {
    Relation index = info->index;
    merge_after_vacuum(*info, stats != nullptr ? stats->tuples_removed : 0);
    if (info->analyze_only) return stats;
    const uint32 extents_in_use = reclaim_extents(index);

    stats = ensure_stats(stats);
    stats->num_index_tuples = static_cast<double>(count_live_entries(index));
    // Entries of dead rows remain where VACUUM found too few for a bulk delete.
    if (!info->estimated_count) {
        stats->num_index_tuples = std::min(stats->num_index_tuples, info->num_heap_tuples);
    }
    stats->num_pages = RelationGetNumberOfBlocks(index);
    const BlockNumber in_extents = extent_pages_among(stats->num_pages);
    stats->pages_free = in_extents - std::min(in_extents, extents_in_use * kExtentPages);
    stats->pages_deleted = stats->pages_free;
    return stats;
}

}  // namespace range3d
