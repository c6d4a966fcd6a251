// Any type with a hash operator class can be a filter that takes equality.
#pragma once

#include "classes/column_class.h"

namespace range3d {

// The family of hash indexes for the type, or InvalidOid if its values cannot be hashed.
Oid hash_family_of(Oid type);

}  // namespace range3d
