// The SQL functions open the index that they are given here, and check the caller's rights.
#pragma once

#include "server/compat.h"

extern "C" {
#include "storage/lockdefs.h"
#include "utils/rel.h"
}

namespace range3d {

enum class Privilege : uint8 { kReadStatistics, kMaintain };

struct OpenIndex {
    Relation heap;
    Relation index;

    bool is_partitioned() const { return index->rd_rel->relkind == RELKIND_PARTITIONED_INDEX; }

    // For work that evaluates the index's expressions, which a build runs as the table's owner too.
    template <typename Work>
    void as_owner(Work work) const {
        Oid user = InvalidOid;
        int security_context = 0;
        GetUserIdAndSecContext(&user, &security_context);
        SetUserIdAndSecContext(heap->rd_rel->relowner,
                               security_context | SECURITY_RESTRICTED_OPERATION);
        const int settings_level = NewGUCNestLevel();
        restrict_search_path();
        work();
        AtEOXact_GUC(false, settings_level);
        SetUserIdAndSecContext(user, security_context);
    }

    // The locks are kept until the transaction ends.
    void close() const;
};

// Raises unless it is a range3d index that this session and user may use. It may be partitioned.
// Both relations get the lock, the table first.
OpenIndex open_index(Oid oid, LOCKMODE lock, Privilege privilege);

}  // namespace range3d
