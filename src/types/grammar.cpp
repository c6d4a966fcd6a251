#include "types/grammar.h"

#include <algorithm>
#include <cstring>

#include "core/base/keys.h"

namespace range3d {
namespace {

// Not <cctype>, whose answers depend on the locale.
bool is_space(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

char to_upper(char c) {
    return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
}

char closing_of(char c) {
    return c == '(' ? ')' : c == '[' ? ']' : c == '{' ? '}' : '\0';
}

bool ends_number(char c) {
    return c == '\0' || is_space(c) || std::strchr(",;()[]{}", c) != nullptr;
}

// A list of numbers without brackets. It may be longer than what is kept.
struct Numbers {
    double values[2 * kAxes];
    int count = 0;
    int commas = 0;
    int count_before_comma = 0;  // before the last one

    bool has_one_kind_of_separator() const { return commas == 0 || commas == count - 1; }
};

// Each step returns false after it has recorded a fault. The cursor never rests on white space.
class Parser {
public:
    Parser(const char* text, NumberReader read_number) : read_number_(read_number) {
        move_to(text);
    }

    const ParseResult& result() const { return result_; }

    bool point(double* point) {
        if (!start()) return false;
        if (accept("POINT")) {
            accept("Z");
            if (accept("M")) return fail(ParseFault::kMeasure);
            if (accept("EMPTY")) return fail(ParseFault::kEmptyGeometry);
            if (!at_opening()) return fail(ParseFault::kExpectedOpening);
        }
        return (at_opening() ? group(point) : coordinates(point, '\0')) && finish();
    }

    bool box(double* first, double* second) {
        if (!start()) return false;
        if (accept("BOX")) {
            if (!accept("3D")) return fail(ParseFault::kFlatBox);
            if (!at_opening()) return fail(ParseFault::kExpectedOpening);
        }
        const char closing = at_outer_bracket() ? open() : '\0';
        if (Parser ranges = *this; ranges.axis_ranges(first, second)) {
            *this = ranges;
            return close(closing) && finish();
        }
        const bool read = at_opening() ? bracketed_corners(first, second) && close(closing)
                                       : bare_corners(first, second, closing);
        return read && finish();
    }

private:
    void move_to(const char* position) {
        while (is_space(*position)) position++;
        cursor_ = position;
    }

    bool accept(const char* word) {
        const char* position = cursor_;
        while (*word != '\0' && to_upper(*position) == *word) position++, word++;
        if (*word != '\0') return false;
        move_to(position);
        return true;
    }

    bool fail(ParseFault fault, int count = 0) {
        result_.fault = fault;
        result_.at = cursor_;
        result_.count = count;
        return false;
    }

    bool start() {
        if (accept("SRID")) return fail(ParseFault::kSrid);
        if (Parser json = *this; json.accept("{") && json.accept("\""))
            return fail(ParseFault::kGeoJson);
        if (at_hex_ewkb()) return fail(ParseFault::kHexEwkb);
        return *cursor_ != '\0' || fail(ParseFault::kEmpty);
    }

    // A byte order, a type and at least a count, and nothing else. No point or box is one word.
    bool at_hex_ewkb() const {
        constexpr size_t kLeastDigits = 18;
        Parser rest = *this;
        rest.accept("\\X");
        const size_t digits = std::strspn(rest.cursor_, "0123456789abcdefABCDEF");
        if (digits < kLeastDigits || rest.cursor_[0] != '0' || rest.cursor_[1] > '1') return false;
        rest.move_to(rest.cursor_ + digits);
        return *rest.cursor_ == '\0';
    }

    bool finish() { return *cursor_ == '\0' || fail(ParseFault::kTrailingText); }

    bool at_opening() const { return closing_of(*cursor_) != '\0'; }

    // A bracket is the first corner's own if a second one opens later than right behind it.
    bool at_outer_bracket() const {
        if (!at_opening()) return false;
        Parser inside = *this;
        inside.open();
        return inside.at_opening() || std::strpbrk(inside.cursor_, "([{") == nullptr;
    }

    char open() {
        const char closing = closing_of(*cursor_);
        move_to(cursor_ + 1);
        return closing;
    }

    // '\0' stands for no bracket.
    bool close(char closing) {
        const char word[] = {closing, '\0'};
        result_.closing = closing;
        return accept(word) || fail(ParseFault::kExpectedClosing);
    }

    bool number(double* value) {
        int length = 0;
        while (!ends_number(cursor_[length])) length++;
        if (length == 0) return fail(ParseFault::kExpectedNumber);
        const ParseFault fault = read_number_(cursor_, length, value);
        if (fault != ParseFault::kNone) return fail(fault, length);
        move_to(cursor_ + length);
        return true;
    }

    // Reads through `closing`, or to the end of the text if there is none.
    bool numbers(Numbers* list, char closing) {
        for (;;) {
            double value;
            if (!number(&value)) return false;
            if (list->count < 2 * kAxes) list->values[list->count] = value;
            list->count++;
            if (accept(",")) {
                list->commas++;
                list->count_before_comma = list->count;
            } else if (ends_number(*cursor_)) {
                return closing != '\0' ? close(closing) : finish();
            }
        }
    }

    bool coordinates(double* point, char closing) {
        Numbers list;
        if (!numbers(&list, closing)) return false;
        if (!list.has_one_kind_of_separator()) return fail(ParseFault::kMixedSeparators);
        if (list.count != kAxes) return fail(ParseFault::kCoordinateCount, list.count);
        std::copy_n(list.values, kAxes, point);
        return true;
    }

    bool group(double* point) {
        if (!at_opening()) return fail(ParseFault::kExpectedOpening);
        return coordinates(point, open());
    }

    bool axis_ranges(double* first, double* second) {
        for (int axis = 0; axis < kAxes; axis++) {
            Numbers sides;
            if ((axis > 0 && !accept(",")) || !at_opening() || !numbers(&sides, open()) ||
                sides.count != 2)
                return false;
            first[axis] = sides.values[0];
            second[axis] = sides.values[1];
        }
        return true;
    }

    bool bracketed_corners(double* first, double* second) {
        if (!group(first)) return false;
        if (!accept(",") && !at_opening()) return fail(ParseFault::kOneCorner);
        if (!group(second)) return false;
        Parser rest = *this;
        rest.accept(",");
        return !rest.at_opening() || fail(ParseFault::kManyCorners);
    }

    bool bare_corners(double* first, double* second, char closing) {
        Numbers list;
        if (!numbers(&list, closing)) return false;
        if (list.has_one_kind_of_separator()) {
            if (list.count == kAxes) return fail(ParseFault::kOneCorner);
            if (list.count != 2 * kAxes) return fail(ParseFault::kBoxCoordinateCount, list.count);
        } else {
            if (list.commas > 1) return fail(ParseFault::kMixedSeparators);
            for (int count : {list.count_before_comma, list.count - list.count_before_comma}) {
                if (count != kAxes) return fail(ParseFault::kCoordinateCount, count);
            }
        }
        std::copy_n(list.values, kAxes, first);
        std::copy_n(list.values + kAxes, kAxes, second);
        return true;
    }

    const char* cursor_;
    NumberReader read_number_;
    ParseResult result_;
};

}  // namespace

ParseResult parse_point(const char* text, NumberReader read_number, double (&point)[3]) {
    Parser parser(text, read_number);
    parser.point(point);
    return parser.result();
}

ParseResult parse_box(const char* text, NumberReader read_number, double (&first)[3],
                      double (&second)[3]) {
    Parser parser(text, read_number);
    parser.box(first, second);
    return parser.result();
}

}  // namespace range3d
