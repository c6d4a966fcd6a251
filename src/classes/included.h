// An INCLUDE column keeps a value of fixed width as it is, in as many keys as it needs.
#pragma once

#include "classes/column_class.h"

namespace range3d {

// A plain type keeps its own class, whose keys compress better.
const ColumnClass* class_for_included(Oid type);

}  // namespace range3d
