// These are the errors for columns that an index cannot hold. Each suggests a form that works.
#pragma once

#include "classes/column_class.h"

namespace range3d {

// `name` is null for an expression.
[[noreturn]] void refuse_type(Oid type, const char* name);

[[noreturn]] void refuse_single_column();

// For a key column that needs axes and comes too late for them, or that has none and comes too
// early.
[[noreturn]] void refuse_place(const Column& column, const char* name);

[[noreturn]] void refuse_filters();
[[noreturn]] void refuse_included(Oid type, const char* name);
[[noreturn]] void refuse_width();

// The paper's structure has no room for extras.
[[noreturn]] void refuse_guarantee();

}  // namespace range3d
