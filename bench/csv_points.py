"""Reads x, y, z from a CSV file as people and spreadsheets save it, or says why it cannot."""

import array
import bz2
import codecs
import csv
import gzip
import io
import itertools
import lzma
import math
import re
import zlib
from pathlib import Path
from typing import Callable, Iterable, Iterator, Optional

import numpy as np
import numpy.typing as npt

Points = npt.NDArray[np.float64]  # a row of x, y, z for each point

DECOMPRESSORS: dict[bytes, Callable[[bytes], bytes]] = {
    b"\x1f\x8b": gzip.decompress, b"\xfd7zXZ": lzma.decompress, b"BZh": bz2.decompress}
OTHER_FORMATS = {
    b"PK\x03\x04": "a zip archive or a spreadsheet", b"\xd0\xcf\x11\xe0": "a spreadsheet",
    b"LASF": "a LAS or LAZ file", b"PAR1": "a Parquet file"}
# UTF-32's mark begins with UTF-16's.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
# In order of preference: commas and spaces also occur inside the others' fields.
DELIMITERS = ";\t|, "
SAMPLE_LINES = 100
NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
NO_NUMBER = re.compile(r"[+-]?(nan|inf|infinity|null|#?n/?a)", re.IGNORECASE)
SPREADSHEET_ERROR = re.compile(r"#\S*[!?]|#N/?[AV]|###+")
GROUPED_DIGITS = re.compile(r"[+-]?\d{1,3}([\s.,']\d{3})+([.,]\d*)?")
COULD_BE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


class CsvError(Exception):
    """The file is not a list of points. The message names the cause."""


def read_points(path: Path) -> Points:
    try:
        return _parse(_decode(_decompress(path.read_bytes())))
    except OSError as error:
        raise CsvError(f"{path}: {error.strerror}") from None
    except (CsvError, csv.Error) as error:
        raise CsvError(f"{path}: {error}") from None


def _decompress(content: bytes) -> bytes:
    for magic, decompress in DECOMPRESSORS.items():
        if content.startswith(magic):
            try:
                return decompress(content)
            except (OSError, EOFError, ValueError, lzma.LZMAError, zlib.error) as error:
                raise CsvError(f"the compressed data is damaged ({error})") from None
    return content


def _decode(content: bytes) -> io.TextIOWrapper:
    for magic, description in OTHER_FORMATS.items():
        if content.startswith(magic):
            raise CsvError(f"this is {description}; extract or export the points as CSV")
    encoding = next((name for mark, name in BYTE_ORDER_MARKS.items() if content.startswith(mark)),
                    "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in content[:4096]:
        raise CsvError("this is binary, or UTF-16 with no byte-order mark; save it as UTF-8")
    # Numbers are ASCII in every code page, so a byte that is not UTF-8 can only spoil a name.
    return io.TextIOWrapper(io.BytesIO(content), encoding, errors="replace")


def _is_comment(fields: list[str]) -> bool:
    # A row may also begin with a spreadsheet's error, such as #DIV/0!.
    return fields[0].startswith("#") and not (
        SPREADSHEET_ERROR.fullmatch(fields[0]) and len(fields) > 1)


def _is_heading(fields: list[str]) -> bool:
    return not any(NUMBER.fullmatch(field) or NO_NUMBER.fullmatch(field) for field in fields)


def _split(lines: Iterable[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Yields the line number and fields of each row that is neither empty nor a comment."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    for row in reader:
        fields = [field.strip().replace("\N{MINUS SIGN}", "-") for field in row]
        while fields and fields[-1] in ("", "\x1a"):
            fields.pop()
        if fields and not _is_comment(fields):
            yield reader.line_num, fields


def _choose_delimiter(sample: list[str]) -> str:
    """The delimiter that splits the most lines into several fields, with a number among them."""
    def score(delimiter: str) -> int:
        return sum(len(fields) > 1 and any(map(NUMBER.fullmatch, fields))
                   for _, fields in _split(sample, delimiter))
    return max(DELIMITERS, key=score)


def _named_columns(header: list[str]) -> Optional[list[int]]:
    names = [name.lower().lstrip("/") for name in header]
    if all(names.count(axis) == 1 for axis in "xyz"):
        return [names.index(axis) for axis in "xyz"]
    return None


class _Numbers:
    """Converts fields, and holds a file to one decimal mark."""

    def __init__(self, delimiter: str) -> None:
        self.first_use: dict[str, str] = {}
        # Spreadsheets write semicolons because the comma is their decimal mark.
        self.comma_is_decimal = delimiter == ";"

    def convert(self, line: int, field: str) -> float:
        if not NUMBER.fullmatch(field):
            problem = f'"{field[:40]}" is not a finite number' if field else "a value is missing"
            if GROUPED_DIGITS.fullmatch(field):
                problem = f'"{field[:40]}" has a thousands separator; save the file without them'
            raise CsvError(f"line {line}: {problem}")
        mark = "," if "," in field else "." if "." in field else None
        if mark and mark not in self.first_use:
            self.first_use[mark] = f'line {line}: "{field}"'
        if mark == "," and not COULD_BE_THOUSANDS.fullmatch(field):
            self.comma_is_decimal = True
        value = float(field.replace(",", "."))
        if not math.isfinite(value):
            raise CsvError(f'line {line}: "{field[:40]}" is out of range')
        return value

    def check_marks(self) -> None:
        advice = "write the numbers with a decimal point and no thousands separator"
        if len(self.first_use) > 1:
            raise CsvError(f"{self.first_use[',']} has a comma but {self.first_use['.']} has a "
                           f"point; {advice}")
        if "," in self.first_use and not self.comma_is_decimal:
            raise CsvError(f"{self.first_use[',']} could mean thousands or decimals; {advice}")


def _parse(text: io.TextIOWrapper) -> Points:
    sample = list(itertools.islice(text, SAMPLE_LINES))
    delimiter = _choose_delimiter(sample)
    numbers = _Numbers(delimiter)
    values = array.array("d")
    header: list[str] = []
    columns: Optional[list[int]] = None

    for line, fields in _split(itertools.chain(sample, text), delimiter):
        # Titles, the header and units come first. Files joined by cat repeat the header.
        if fields == header:
            continue
        if not values and _is_heading(fields):
            if not columns:
                header, columns = fields, _named_columns(fields)
            continue
        if not (max(columns) < len(fields) <= len(header) if columns else len(fields) == 3):
            wanted = f"the header has {len(header)}" if columns else "x, y and z are 3"
            advice = "" if columns or len(fields) < 3 else "; name them in a header to choose"
            raise CsvError(f"line {line}: {len(fields)} values where {wanted}{advice}")
        values.extend(numbers.convert(line, fields[column]) for column in columns or range(3))

    numbers.check_marks()
    if not values:
        raise CsvError("found no row of numbers; each line should hold x, y and z")
    return np.array(values, dtype=np.float64).reshape(-1, 3)
