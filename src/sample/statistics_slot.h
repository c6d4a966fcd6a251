// A SampleTree is kept in a slot of pg_statistic, beside the standard statistics.
//
// stavalues holds the tree's bytes as an int8 array, which keeps them aligned. stanumbers holds
// their 64-bit hash in four parts.
#pragma once

#include "sample/sample_tree.h"

extern "C" {
#include "access/htup.h"
}

namespace range3d {

// The tree in a pg_statistic tuple, or null. It is valid until the tuple is released or this
// function is called again.
const SampleTree* find_sample_tree(HeapTuple statistics);

}  // namespace range3d
