// The SQL functions open the index that they are given here, and check the caller's rights.
#pragma once

#include "server/pg.h"

extern "C" {
#include "storage/lockdefs.h"
#include "utils/rel.h"
}

namespace range3d {

enum class Privilege : uint8 { kReadStatistics, kOwn };

struct OpenIndex {
    Relation heap;
    Relation index;

    // The locks are kept until the transaction ends.
    void close() const;
};

// Raises unless it is a range3d index with storage that this session and user may use. Both
// relations get the lock, the table first.
OpenIndex open_index(Oid oid, LOCKMODE lock, Privilege privilege);

}  // namespace range3d
