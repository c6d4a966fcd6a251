// These join the grammar to PostgreSQL's float parser and error reports.
#pragma once

#include "types/point3d.h"

namespace range3d {

// On bad input these raise, or return false if `escontext` collects soft errors.
bool read_point(const char* text, Point3d* point, Node* escontext);
bool read_corners(const char* text, Point3d* first, Point3d* second, Node* escontext);

}  // namespace range3d
