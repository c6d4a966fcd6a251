// The rows of a partitioned table, an inheritance parent or a hypertable are in its descendants, so
// the SQL functions go on from the index that they are given to the like indexes of those tables.
#pragma once

#include "am/open_index.h"
#include "server/host.h"

namespace range3d {

using IndexVisitor = void (*)(const OpenIndex& opened, void* context);

// Visits each valid index that has the parent's definition, on descendants at any depth. A notice
// names the tables that have none which this session can read.
//
// As with REINDEX, the right to the parent suffices. Each table and then its index are locked only
// for their visit, so a thousand chunks neither fill the lock table nor wait for one another.
void visit_child_indexes(const OpenIndex& parent, LOCKMODE lock, IndexVisitor visit, void* context);

// Opens an index for its maintainer, and calls `work` for it, unless it is partitioned, and for its
// children's. What each call allocates is freed.
template <typename Work>
void maintain_with_children(Oid oid, LOCKMODE lock, Work work) {
    const OpenIndex parent = open_index(oid, lock, Privilege::kMaintain);
    if (!parent.is_partitioned()) with_scratch_memory([&] { work(parent); });
    visit_child_indexes(
        parent, lock,
        [](const OpenIndex& child, void* context) { (*static_cast<Work*>(context))(child); },
        &work);
    parent.close();
}

// Tells, by a notice, which other indexes hold the rows of the table's descendants, if any do.
void name_child_indexes(const OpenIndex& parent);

}  // namespace range3d
