// The errors for columns that an index cannot hold. Each suggests a form that works.
#pragma once

#include "classes/column_class.h"

namespace range3d {

// `name` is null for an expression.
[[noreturn]] void refuse_type(Oid type, const char* name);

// For columns that have too few axes or too many. `widest` is the one with the most.
[[noreturn]] void refuse_axes(int columns, const Column& widest);

}  // namespace range3d
