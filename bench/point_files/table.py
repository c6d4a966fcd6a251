"""Tells a text's headings, counts and comments from its rows, and reads the rows as points."""

import array
import itertools
import re
from dataclasses import dataclass, field
from typing import Iterable, Iterator, Sequence

import numpy as np

from .cells import Cells
from .columns import Columns, Heading, choose_columns, names_in
from .error import PointFileError
from .fields import (BLANKS, DECORATED_NUMBER, Numbers, choose_delimiter, comment_in, rows_of,
                     split, without_empty_end)
from .gaps import Points, complete_points
from .hemispheres import find_hemispheres
from .names import find_axes

SAMPLE_ROWS = 100
# Wider than NUMBER, so that a faulty first row is reported and not skipped as a title.
MEANT_AS_NUMBER = re.compile(
    r"[^\w\s]{0,2}\d.*|[NSEW] ?\d+[.,°].*|[+-]?(nan|inf|infinity|null|none|n/?a)|#.+|\*\*+",
    re.IGNORECASE)
SUMMARY_LABEL = re.compile(r"((grand )?totals?|sum|mean|average):?", re.IGNORECASE)


@dataclass(frozen=True)
class PointFile:
    points: Points
    notes: list[str]  # which columns were taken, then anything else that the user should check


@dataclass
class _Preamble:
    """What stands above the first point."""

    lines: int = 0
    headings: list[Heading] = field(default_factory=list)
    counts: list[int] = field(default_factory=list)  # of points, as scanners write them
    notes: list[str] = field(default_factory=list)
    has_row_numbers: bool = False  # the unnamed first column of pandas


def parse(text: Iterator[str], chosen: Sequence[str]) -> PointFile:
    sample = _sample(text)
    delimiter = choose_delimiter(sample)
    preamble = _read_preamble(sample, delimiter)
    first_rows = [fields for line in sample[preamble.lines:]
                  if not comment_in(line, delimiter) and len(fields := split(line, delimiter)) > 1]
    if not first_rows:
        raise PointFileError("found no row of numbers; each line should hold x, y and z")
    # A row that lacks its z must not decide how wide the rows are.
    first_rows.sort(key=lambda fields: len(fields) < 3)
    columns = (Columns([1, 2, 3][:len(first_rows[0]) - 1], [], "the first after the row numbers")
               if preamble.has_row_numbers and not chosen
               else choose_columns(preamble.headings, first_rows, delimiter, chosen))

    body = _Body(delimiter, preamble, columns, first_rows)
    points = body.read(itertools.chain(sample[preamble.lines:], text))
    notes = [str(columns), *preamble.notes, *body.notes]
    if preamble.counts and sum(preamble.counts) != body.rows:
        notes.append(f"the file announces {sum(preamble.counts):,} points but holds {body.rows:,}")
    return PointFile(points, notes)


def _sample(text: Iterator[str]) -> list[str]:
    """Takes lines until some may be rows, however long the comments above them are."""
    sample, rows = [], 0
    for line in text:
        sample.append(line)
        rows += not comment_in(line, BLANKS) and bool(re.search(r"\d", line))
        if rows == SAMPLE_ROWS:
            break
    return sample


def _read_preamble(sample: list[str], delimiter: str) -> _Preamble:
    preamble, below_header = _Preamble(), False
    for line, text in enumerate(sample, 1):
        fields = split(text, delimiter)
        if comment := comment_in(text, delimiter):
            preamble.headings.append(Heading(line, comment, True))
        elif _is_count(fields):
            preamble.counts = [int(fields[0])]
        elif not below_header and _is_pandas_header(fields, preamble, delimiter):
            below_header, preamble.has_row_numbers = True, not fields[0]
            preamble.notes.append(f'took line {line}, "{text.strip()[:40]}", for the header that '
                                  "pandas writes; if it is a point, put x, y and z above it")
        elif _is_row(fields, below_header):
            break
        elif fields:
            below_header = below_header or len(find_axes(fields)) > 1
            preamble.headings.append(Heading(line, text, False))
        preamble.lines = line
    return preamble


def _is_count(fields: list[str]) -> bool:
    return len(fields) == 1 and fields[0].isdecimal()


def _is_pandas_header(fields: list[str], above: _Preamble, delimiter: str) -> bool:
    """Below names or a count, "0 1 2" is a point."""
    numbered = fields[1:] if fields[:1] == [""] else fields
    return (len(numbered) >= 2 and numbered == [str(n) for n in range(len(numbered))]
            and not above.counts
            and not any(names_in(heading, delimiter, len(fields)) for heading in above.headings))


def _is_row(fields: list[str], below_header: bool) -> bool:
    """A title may hold a number or two. Below the header, one number makes a row."""
    filled = [field for field in fields if field]
    numbers = sum(bool(MEANT_AS_NUMBER.fullmatch(field)) for field in filled)
    if len(fields) < 2 or fields[0].endswith((":", "=")):
        return False
    return numbers >= (1 if below_header else 3) or numbers * 2 > len(filled)


class _Body:
    """The lines from the first point on."""

    def __init__(self, delimiter: str, preamble: _Preamble, columns: Columns,
                 first_rows: list[list[str]]) -> None:
        self._delimiter, self._preamble, self._columns = delimiter, preamble, columns
        self.rows = 0  # those that were left out too
        self.notes: list[str] = []
        self._first_row = first_rows[0]
        self._numbers = Numbers(delimiter)
        hemispheres = find_hemispheres(columns.positions, columns.names, first_rows)
        self._cells = [Cells(position, hemisphere, self._numbers) for position, hemisphere
                       in itertools.zip_longest(columns.positions, hemispheres)]
        self._line = preamble.lines
        # Between blanks, a missing value moves the later ones into other columns.
        self._header_width = len(columns.names) if delimiter != BLANKS else 0

    def read(self, lines: Iterable[str]) -> Points:
        values, line_of_row = array.array("d"), array.array("q")
        for line, fields in self._rows(lines):
            values.extend([cells.read(line, fields) for cells in self._cells])
            line_of_row.append(line)
        self._numbers.check_marks()
        self.notes += [note for cells in self._cells for note in cells.notes()]
        points, notes = complete_points(np.array(values).reshape(-1, len(self._cells)), line_of_row)
        self.notes += notes
        return points

    def _rows(self, lines: Iterable[str]) -> Iterator[tuple[int, list[str]]]:
        positions, counts = self._columns.positions, self._preamble.counts
        # Files joined by cat repeat their headings.
        repeats = [split(heading.text, self._delimiter) for heading in self._preamble.headings
                   if not heading.is_comment]
        needed, line = max(positions) + 1, self._line
        last_line, last_row = line, self._first_row
        for written in rows_of(self._without_comments(lines), self._delimiter):
            fields = without_empty_end(written)
            if self._line > line + 1:
                self._check_quotes(line + 1, fields)
            line = self._line
            if not fields or fields in repeats:
                continue
            if counts and _is_count(fields) and sum(counts) == self.rows:
                counts.append(int(fields[0]))
                continue
            if len(fields) != len(self._first_row) or len(fields) < needed:
                self._check_width(fields, len(written))
            self.rows += 1
            yield line, fields
            last_line, last_row = line, fields
        if any(map(SUMMARY_LABEL.fullmatch, last_row)) and self.rows > 1:
            raise PointFileError(f"line {last_line} looks like a total or a mean, not a point; "
                                 "remove it")

    def _without_comments(self, lines: Iterable[str]) -> Iterator[str]:
        for text in lines:
            self._line += 1
            if comment := comment_in(text, self._delimiter):
                self._check_same_order(comment)
            yield "\n" if comment else text

    def _check_same_order(self, comment: str) -> None:
        names = names_in(Heading(self._line, comment, True), self._delimiter, len(self._first_row))
        axes = find_axes(names or [])
        if (len(axes) == len(self._cells) and names != self._columns.names
                and [axes[axis][0] for axis in sorted(axes)] != self._columns.positions):
            raise PointFileError(f"line {self._line}: this header puts x, y and z in other columns "
                                 "than the lines above; split the file here")

    def _check_quotes(self, line: int, fields: list[str]) -> None:
        """A note may span lines, but rows inside it mean that its quote was left open."""
        if any(_is_row(split(inner, self._delimiter), False)
               for field in fields for inner in field.splitlines()[1:]):
            raise PointFileError(f"line {line}: a quotation mark is not closed")

    def _check_width(self, fields: list[str], with_empty_end: int) -> None:
        positions = self._columns.positions
        needed = max(positions) + 1
        if len(fields) < needed:
            # Delimiters, or a header, show that only the last cells are empty.
            if with_empty_end >= needed or max(positions[:2]) < len(fields) < self._header_width:
                return
            wanted = f"{'x, y and z' if len(positions) == 3 else 'x and y'} need {needed}"
        elif self._header_width:
            if len(fields) <= self._header_width:
                return
            wanted = f"the header has {self._header_width}"
        else:
            if _width_before_remarks(fields) == _width_before_remarks(self._first_row):
                return
            wanted = f"the first row has {len(self._first_row)}"
        raise PointFileError(f"line {self._line}: {len(fields)} values where {wanted}")


def _width_before_remarks(fields: list[str]) -> int:
    return max((place for place, field in enumerate(fields, 1)
                if DECORATED_NUMBER.fullmatch(field)), default=0)
