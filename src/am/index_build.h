// An IndexBuild does what serial and parallel builds share: it scans the table and lists the run.
#pragma once

#include "am/routines.h"
#include "core/base/extras.h"
#include "storage/metapage.h"

namespace range3d {

class EntryConsumer {
public:
    virtual void add(const FullEntry& entry) = 0;
};

class IndexBuild {
public:
    IndexBuild(Relation heap, Relation index, IndexInfo* info)
        : heap_(heap), index_(index), info_(info) {}

    Relation index() const { return index_; }

    // Hands over an entry for each row to be indexed, and returns how many.
    uint64 scan_table(EntryConsumer& consumer);

    // Makes a written run the index's contents, and unlocks it.
    void list_run(const RunSlot& slot) const;

    const IndexBuildResult& result() const { return result_; }

private:
    Relation heap_;
    Relation index_;
    IndexInfo* info_;
    IndexBuildResult result_ = {};
};

// False, with nothing done, if PostgreSQL has no shared memory for it.
bool build_in_parallel(IndexBuild& build, int workers);

}  // namespace range3d
