// A dynamic background worker does an index's large merges and then exits.
#pragma once

#include "storage/page.h"
#include "upkeep/merge_roster.h"

namespace range3d {

// Whether the server runs workers at all, and another process could see the index.
bool worker_could_merge(Relation index);

// Does not wait for the worker.
WorkerRequest call_merge_worker(Relation index, WorkerDuty duty = WorkerDuty::kMerge);

}  // namespace range3d
