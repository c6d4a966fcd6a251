"""Splits lines into fields, and converts fields to numbers."""

import csv
import math
import re
from typing import Iterable

from .error import PointFileError

BLANKS = " "  # as a delimiter: any run of spaces and tabs
# In order of preference: commas and blanks also occur inside the others' fields.
DELIMITERS = ";\t|," + BLANKS
COMMENT_MARK = re.compile(r"\s*(#+|//+|%+|!+|;+)")
# Fortran writes the exponent of a double with D.
NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eEdD][+-]?\d+)?")
# With a unit or a hemisphere: "98.4 m", "33.45° S".
DECORATED_NUMBER = re.compile(
    rf"(?P<before>[NSEW])?\s*(?P<number>{NUMBER.pattern})\s*"
    r"(?P<unit>(?i:[mck]?m|met(er|re)s?|ft|feet|deg|[°º]))?\s*(?P<after>[NSEW])?")
TO_PYTHON_NUMBER = str.maketrans(",dD", ".ee")
SPREADSHEET_ERROR = re.compile(r"\s*(#[A-Z/0]+[!?]|#N/?[AV]\b|###+(?=[,;\t|]\s*[-\d#]))")
GROUPED_DIGITS = re.compile(r"[+-]?\d{1,3}([\s.,']\d{3})+([.,]\d*)?")
DECIMAL_COMMAS_BETWEEN_BLANKS = re.compile(r"\s*[+-]?\d+,\d+(\s+[+-]?\d+,\d+)+\s*")
COULD_BE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def comment_in(line: str, delimiter: str) -> str:
    """The text after the mark, which is never empty, or "" if the line is no comment."""
    mark = COMMENT_MARK.match(line)
    if not mark or delimiter in mark[1] or SPREADSHEET_ERROR.match(line):
        return ""
    return line[mark.end():] or "\n"


def rows_of(lines: Iterable[str], delimiter: str) -> Iterable[list[str]]:
    """A quoted field may span lines."""
    if delimiter == BLANKS:
        lines = (" ".join(line.split()) + "\n" for line in lines)
    for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True):
        yield [field.strip().replace("\N{MINUS SIGN}", "-") for field in row]


def without_empty_end(fields: list[str]) -> list[str]:
    while fields and fields[-1] in ("", "\x1a"):
        fields = fields[:-1]
    return fields


def split(line: str, delimiter: str) -> list[str]:
    return without_empty_end(next(iter(rows_of([line], delimiter))))


def choose_delimiter(sample: list[str]) -> str:
    """The first of those that come closest to finding three numbers in each line."""
    def numbers_in(line: str, delimiter: str) -> int:
        fields = [] if comment_in(line, delimiter) else split(line, delimiter)
        # "1 234,5" is one number, except between commas, where it is parts of two.
        fields = ["0" if delimiter != "," and GROUPED_DIGITS.fullmatch(field) else field
                  for field in fields]
        if len(fields) < 2 or (delimiter == "\t" and any(map(_is_several_numbers, fields))):
            return 0
        if delimiter == "," and DECIMAL_COMMAS_BETWEEN_BLANKS.fullmatch(line):
            return 0
        return min(3, sum(bool(DECORATED_NUMBER.fullmatch(field)) for field in fields))

    # Where none finds a number, one that splits the lines lets a message quote the faulty cell.
    return max(DELIMITERS, key=lambda choice: (sum(numbers_in(line, choice) for line in sample),
                                               any(choice in line for line in sample)))


def _is_several_numbers(field: str) -> bool:
    return " " in field and all(map(NUMBER.fullmatch, field.split()))


class Numbers:
    """Converts fields, and holds a file to one decimal mark."""

    def __init__(self, delimiter: str) -> None:
        self.first_use: dict[str, str] = {}
        # Spreadsheets write semicolons because the comma is their decimal mark.
        self.comma_is_decimal = delimiter == ";"

    def convert(self, line: int, field: str) -> float:
        if not NUMBER.fullmatch(field):
            problem = f'"{field[:40]}" is not a finite number'
            if GROUPED_DIGITS.fullmatch(field):
                problem = f'"{field[:40]}" has a thousands separator; save the file without them'
            raise PointFileError(f"line {line}: {problem}")
        mark = "," if "," in field else "." if "." in field else None
        if mark and mark not in self.first_use:
            self.first_use[mark] = f'line {line}: "{field}"'
        if mark == "," and not COULD_BE_THOUSANDS.fullmatch(field):
            self.comma_is_decimal = True
        try:
            value = float(field)
        except ValueError:
            value = float(field.translate(TO_PYTHON_NUMBER))
        if not math.isfinite(value):
            raise PointFileError(f'line {line}: "{field[:40]}" is out of range')
        return value

    def check_marks(self) -> None:
        advice = "write the numbers with a decimal point and no thousands separator"
        if len(self.first_use) > 1:
            raise PointFileError(f"{self.first_use[',']} has a comma but {self.first_use['.']} "
                                 f"has a point; {advice}")
        if "," in self.first_use and not self.comma_is_decimal:
            raise PointFileError(f"{self.first_use[',']} could mean thousands or decimals; "
                                 f"{advice}")
