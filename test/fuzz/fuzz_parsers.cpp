// Feeds each input to the text grammar, and as raw doubles to the checks of binary input.
#include <array>
#include <cerrno>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <set>
#include <string>
#include <vector>

#include "types/corners.h"
// Fuzzers are linked with the core alone.
#include "types/grammar.cpp"  // NOLINT(bugprone-suspicious-include)

#define REQUIRE(condition)                                               \
    do {                                                                 \
        if (!(condition)) {                                              \
            std::fprintf(stderr, "line %d: %s\n", __LINE__, #condition); \
            std::abort();                                                \
        }                                                                \
    } while (false)

namespace range3d {
namespace {

using Coordinates = double[kAxes];

// By position, as the parser may back up and read one again.
std::set<const char*> numbers_read;

// Accepts what float8 accepts.
ParseFault read_number(const char* token, int length, double* value) {
    REQUIRE(length > 0);
    numbers_read.insert(token);
    char* end;
    errno = 0;
    *value = std::strtod(token, &end);
    if (end < token + length) return ParseFault::kExpectedNumber;
    const bool is_lost = errno == ERANGE && (*value == 0 || std::isinf(*value));
    return is_lost ? ParseFault::kOutOfRange : ParseFault::kNone;
}

bool same(const Coordinates& a, const Coordinates& b) {
    for (int axis = 0; axis < kAxes; axis++) {
        const bool both_nan = std::isnan(a[axis]) && std::isnan(b[axis]);
        if (!both_nan && float_key(a[axis]) != float_key(b[axis])) return false;
    }
    return true;
}

std::string join(const Coordinates& point, const char* separator) {
    std::array<char, 100> text;
    std::snprintf(text.data(), text.size(), "%.17g%s%.17g%s%.17g", point[kX], separator, point[kY],
                  separator, point[kZ]);
    return text.data();
}

void check_point_round_trip(const Coordinates& point) {
    for (const std::string& text :
         {"(" + join(point, ",") + ")", "POINT Z (" + join(point, " ") + ")"}) {
        Coordinates again;
        REQUIRE(parse_point(text.c_str(), read_number, again).fault == ParseFault::kNone);
        REQUIRE(same(point, again));
    }
}

void check_box(Coordinates& lo, Coordinates& hi) {
    bool has_nan = false;
    for (int axis = 0; axis < kAxes; axis++)
        has_nan |= std::isnan(lo[axis]) || std::isnan(hi[axis]);
    REQUIRE(order_corners(lo, hi) == !has_nan);
    if (has_nan) return;
    for (int axis = 0; axis < kAxes; axis++) REQUIRE(lo[axis] <= hi[axis]);

    for (const std::string& text : {"(" + join(lo, ",") + "),(" + join(hi, ",") + ")",
                                    "BOX3D(" + join(lo, " ") + "," + join(hi, " ") + ")"}) {
        Coordinates first;
        Coordinates second;
        REQUIRE(parse_box(text.c_str(), read_number, first, second).fault == ParseFault::kNone);
        REQUIRE(order_corners(first, second) && same(lo, first) && same(hi, second));
    }
}

// An error message quotes from the fault's position, and success must not have skipped a number.
bool succeeded(const ParseResult& result, const char* text, int numbers) {
    if (result.fault == ParseFault::kNone) {
        REQUIRE(std::ssize(numbers_read) == numbers);
        return true;
    }
    const char* end = text + std::strlen(text);
    REQUIRE(result.at >= text && result.at <= end);
    REQUIRE(result.fault != ParseFault::kOutOfRange || result.count <= end - result.at);
    return false;
}

void fuzz_text(const char* text) {
    Coordinates first;
    Coordinates second;
    numbers_read.clear();
    if (succeeded(parse_point(text, read_number, first), text, kAxes))
        check_point_round_trip(first);
    numbers_read.clear();
    if (succeeded(parse_box(text, read_number, first, second), text, 2 * kAxes)) {
        check_box(first, second);
    }
}

void fuzz_binary(const uint8_t* data, size_t size) {
    Coordinates corners[2];
    if (size != sizeof(corners)) return;
    std::memcpy(corners, data, size);
    check_point_round_trip(corners[0]);
    check_box(corners[0], corners[1]);
}

}  // namespace
}  // namespace range3d

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    // Exactly as long as the text, so that a read past the terminator is caught.
    std::vector<char> text(size + 1);
    std::copy_n(data, size, text.begin());
    range3d::fuzz_text(text.data());
    range3d::fuzz_binary(data, size);
    return 0;
}
