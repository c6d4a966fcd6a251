// This reads the body of a PostGIS geometry as a figure. It trusts none of the bytes, and uses
// nothing of PostgreSQL, so that it can be fuzzed.
//
//   points, a line or arcs:  | type | count | points |
//   a polygon:               | type | count | the count of each ring | padding | points |
//   anything else:           | type | count | members |
#pragma once

#include "core/shapes/figure.h"

namespace range3d {

struct PostgisFigure {
    // Null unless the geometry is points, lines or polygons, all of one kind, which every version
    // of PostGIS treats as a figure does.
    const Figure* figure = nullptr;

    // False if it has a NaN or an infinity, or is malformed. Its box then tells nothing.
    bool is_bounded = false;
    bool is_bounded_in_z = false;  // or in M, if that comes third
};

// `dimensions` is how many doubles a point has.
PostgisFigure read_figure(std::span<const std::byte> body, size_t dimensions);

}  // namespace range3d
