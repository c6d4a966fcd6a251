// WAL-logged map pages say who owns which extents.
//
// Nothing is freed by name. An extent comes back once its run is not listed, not locked and not
// pinned, which covers merged runs and those that a crash or an error left half written alike.
#pragma once

#include "core/base/vec.h"
#include "storage/extents.h"

namespace range3d {

// Claims extents for a run that the caller, or its parallel leader, has locked.
class ExtentClaimer {
public:
    // Without a first block, the first extent claimed supplies it.
    ExtentClaimer(Relation index, RunId run, BlockNumber first_block = InvalidBlockNumber)
        : index_(index), owner_{run, first_block} {}

    // Returns the first of kExtentPages blocks. See provide_block().
    BlockNumber claim();

private:
    BlockNumber claim_in_map_page(uint32 map_page);

    Relation index_;
    ExtentOwner owner_;
    uint32 next_extent_ = 0;
};

// Makes sure that the file has this block of a claimed extent. Even a freed extent may be missing,
// as extending the file is not logged.
void provide_block(Relation index, BlockNumber block);

// The first block of each of the run's extents, ascending.
void list_extents(Relation index, RunId run, Vec<BlockNumber>& out);

// Frees what it can without waiting, and returns how many extents are still in use.
uint32 reclaim_extents(Relation index);

// The block after the last extent in use.
BlockNumber end_of_used_extents(Relation index);

// Likewise, having read a page of each later extent to be sure that the map is not damaged.
BlockNumber check_free_end(Relation index);

// Cuts the file there, or after what has been claimed since. The caller has an exclusive lock on
// the index.
void truncate_free_extents(Relation index, BlockNumber checked_from);

}  // namespace range3d
