// Decompressing a sample takes longer than a query, so a backend keeps the result for as long as
// its catalog cache keeps the compressed one: until the column is analyzed again, or dropped.
#pragma once

#include "server/pg.h"

extern "C" {
#include "access/htup.h"
#include "utils/array.h"
}

namespace range3d {

// `stored` is an array in the pg_statistic tuple, and `hash` that of its contents. The result is
// valid until the next call.
ArrayType* unpack_once(HeapTuple statistics, Datum stored, uint64 hash);

}  // namespace range3d
