// A claim keeps the runs of a temporary index from reuse without pins, as a session has few local
// buffers and a search over many partitions has a scan open on each. No other session can reach
// them.
#pragma once

#include "storage/metapage.h"

extern "C" {
#include "lib/ilist.h"
}

namespace range3d {

// Lives in the memory context that is current when it is made, and lapses with it.
class LocalClaim {
public:
    explicit LocalClaim(Relation index);

    // In place of those claimed before.
    void claim(std::span<const RunSlot> runs);

    static bool exists(Relation index, RunId run);

private:
    dlist_node link_{};  // first, so that the list's node is the claim
    MemoryContextCallback on_reset_{};
    Oid index_;
    Vec<RunId> runs_;
};

}  // namespace range3d
