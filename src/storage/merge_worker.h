// The dynamic background worker that does an index's large merges and then exits.
#pragma once

#include "storage/page.h"

namespace range3d {

// False where no other process could see the index, or the user has turned workers off.
bool may_use_merge_worker(Relation index);

// Does not wait for the worker. False if no worker slot is free.
bool start_merge_worker(Relation index);

}  // namespace range3d
