#include "types/text_input.h"

#include <algorithm>
#include <cerrno>
#include <cstdlib>

#include "server/compat.h"
#include "types/grammar.h"

extern "C" {
#include "mb/pg_wchar.h"
}

namespace range3d {
namespace {

// Room for six doubles written out to their last digit, twice over.
constexpr size_t kMaxTextBytes = 16384;

constexpr size_t kMaxQuotedBytes = 100;

// The start of the first `length` bytes, for a message.
const char* quoted(const char* text, size_t length = SIZE_MAX) {
    length = strnlen(text, std::min(length, kMaxQuotedBytes + 1));
    const int kept = pg_mbcliplen(text, static_cast<int>(length), kMaxQuotedBytes);
    return psprintf("%.*s%s", kept, text, length > kMaxQuotedBytes ? "..." : "");
}

bool check_length(const char* text, const char* type_name, Node* escontext) {
    if (strnlen(text, kMaxTextBytes + 1) <= kMaxTextBytes) return true;
    errsave(escontext, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
            errmsg("input is too long for type %s: \"%s\"", type_name, quoted(text)),
            errdetail("The text of a value may have at most %zu bytes.", kMaxTextBytes));
    return false;
}

ParseFault read_float8(const char* token, int length, double* value) {
    char* end;
    if (try_float8in(const_cast<char*>(token), &end, value)) {
        return end >= token + length ? ParseFault::kNone : ParseFault::kExpectedNumber;
    }
    // PostgreSQL 15 does not say why it refused.
    errno = 0;
    *value = strtod(token, &end);
    return errno == ERANGE && end == token + length ? ParseFault::kOutOfRange
                                                    : ParseFault::kExpectedNumber;
}

int errdetail_expected(const char* what, const char* at) {
    if (*at == '\0') return errdetail("Expected %s, but the input ends.", what);
    return errdetail("Expected %s at \"%s\".", what, quoted(at));
}

int errdetail_fault(const ParseResult& result) {
    switch (result.fault) {
        case ParseFault::kEmpty:
            return errdetail("The input is empty.");
        case ParseFault::kExpectedNumber:
            return errdetail_expected("a number", result.at);
        case ParseFault::kExpectedOpening:
            return errdetail_expected("\"(\"", result.at);
        case ParseFault::kExpectedClosing:
            return errdetail_expected(psprintf("\"%c\"", result.closing), result.at);
        case ParseFault::kTrailingText:
            return errdetail("Unexpected text at \"%s\".", quoted(result.at));
        case ParseFault::kMixedSeparators:
            return errdetail("Coordinates are separated by a mix of commas and spaces.");
        case ParseFault::kCoordinateCount:
            return errdetail("Expected 3 coordinates, but found %d.", result.count);
        case ParseFault::kBoxCoordinateCount:
            return errdetail("Expected 6 coordinates, but found %d.", result.count);
        case ParseFault::kOneCorner:
            return errdetail("Expected two corners, but found one.");
        case ParseFault::kManyCorners:
            return errdetail("Expected two corners, but found more.");
        case ParseFault::kMeasure:
            return errdetail("A measure (M) is not supported; the coordinates are x, y and z.");
        case ParseFault::kSrid:
            return errdetail("An SRID is not supported; values have no reference system.");
        case ParseFault::kEmptyGeometry:
            return errdetail("An empty point is not supported; use NULL.");
        case ParseFault::kFlatBox:
            return errdetail("BOX is two-dimensional; expected BOX3D.");
        case ParseFault::kHexEwkb:
            return errdetail("The input looks like hex EWKB, which is not supported.");
        case ParseFault::kGeoJson:
            return errdetail("The input looks like GeoJSON, which is not supported.");
        case ParseFault::kNone:
        case ParseFault::kOutOfRange:
            break;
    }
    return 0;
}

int errhint_fault(const ParseResult& result, const char* forms) {
    if (result.fault == ParseFault::kHexEwkb || result.fault == ParseFault::kGeoJson) {
        return errhint(
            "Read it as a PostGIS geometry, and cast that with the extension range3d_postgis.");
    }
    // These are invisible or look right, so quoting the input does not reveal them.
    for (const char* c = result.at; *c != '\0' && *c != ','; c++) {
        if (IS_HIGHBIT_SET(*c)) {
            return errhint(
                "The input has a character outside ASCII, such as a byte-order mark, a no-break "
                "space or a typographic minus sign.");
        }
    }
    if (*result.at == ';') return errhint("Separate coordinates with commas or spaces.");
    if (result.fault == ParseFault::kOneCorner) {
        return errhint("If a point is meant, cast the literal to point3d.");
    }
    return errhint("Write %s.", forms);
}

bool check(const ParseResult& result, const char* text, const char* type_name, const char* forms,
           Node* escontext) {
    if (result.fault == ParseFault::kNone) return true;
    if (result.fault == ParseFault::kOutOfRange) {
        errsave(escontext, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
                errmsg("coordinate \"%s\" is out of range for type %s",
                       quoted(result.at, result.count), type_name),
                errdetail("Coordinates are of type double precision."));
    } else {
        errsave(escontext, errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
                errmsg("invalid input syntax for type %s: \"%s\"", type_name, quoted(text)),
                errdetail_fault(result), errhint_fault(result, forms));
    }
    return false;
}

}  // namespace

bool read_point(const char* text, Point3d* point, Node* escontext) {
    return check_length(text, "point3d", escontext) &&
           check(parse_point(text, read_float8, point->coord), text, "point3d",
                 "(x,y,z) or POINT Z (x y z)", escontext);
}

bool read_corners(const char* text, Point3d* first, Point3d* second, Node* escontext) {
    return check_length(text, "bbox3d", escontext) &&
           check(parse_box(text, read_float8, first->coord, second->coord), text, "bbox3d",
                 "(x1,y1,z1),(x2,y2,z2) or BOX3D(x1 y1 z1,x2 y2 z2)", escontext);
}

}  // namespace range3d
