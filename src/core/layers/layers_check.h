// This checks all that a scan takes on trust about a run's layers.
#pragma once

#include "core/tree/audit.h"

namespace range3d {

// Returns the entries that each layer holds.
EntryDigest check_layers(Audit& audit, PageId header, const LayerShape (&shapes)[kMaxLayers]);

}  // namespace range3d
