// The grammar reads points and boxes from text. It needs no server, so that it can be fuzzed.
//
//   point   = [POINT [Z]] group | numbers
//   box     = [BOX3D] open corners close | corners
//   corners = group [","] group | spaced "," spaced | six numbers | range "," range "," range
//   range   = open two numbers close, the sides of one axis, as in PDAL's bounds
//   group   = open numbers close
//   numbers = spaced | number {"," number}
//   spaced  = number {space number}
//
// Brackets are (), [] or {}. Letter case is free, and so is white space between tokens.
#pragma once

namespace range3d {

enum class ParseFault {
    kNone,
    kEmpty,
    kExpectedNumber,
    kExpectedOpening,
    kExpectedClosing,
    kTrailingText,
    kMixedSeparators,
    kOutOfRange,
    kCoordinateCount,  // of a point or of one corner
    kBoxCoordinateCount,
    kOneCorner,
    kManyCorners,
    kMeasure,
    kSrid,
    kEmptyGeometry,
    kFlatBox,
    kHexEwkb,
    kGeoJson,
};

struct ParseResult {
    ParseFault fault = ParseFault::kNone;
    const char* at = nullptr;  // where in the text the fault lies
    int count = 0;             // coordinates found; for kOutOfRange, the number's length in bytes
    char closing = '\0';       // the bracket that kExpectedClosing missed
};

// Converts the `length` bytes at `token`, which are followed by a delimiter or the terminator.
// Returns kNone, kExpectedNumber or kOutOfRange.
using NumberReader = ParseFault (*)(const char* token, int length, double* value);

ParseResult parse_point(const char* text, NumberReader read_number, double (&point)[3]);

// Gives the corners as written: in any order, and possibly with NaN.
ParseResult parse_box(const char* text, NumberReader read_number, double (&first)[3],
                      double (&second)[3]);

}  // namespace range3d
