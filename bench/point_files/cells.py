"""Reads the cells of one column as coordinates, with their unit and their hemisphere."""

import math
import re
from typing import Optional

from .error import PointFileError
from .fields import DECORATED_NUMBER, Numbers
from .hemispheres import Hemisphere

NO_VALUE = {"", "-", "na", "n/a", "#n/a", "nan", "null", "none", "\\n"}
SPELLINGS = {"meter": "m", "meters": "m", "metre": "m", "metres": "m", "feet": "ft",
             "deg": "°", "º": "°"}
DEGREES_AND_MINUTES = re.compile(r"[NSEW+-]?\s*\d+\s*[°º:d ]\s*\d[\d.,\s:'\"′″]*[NSEW]?")


class Cells:
    """Holds the column to one unit, as none is converted."""

    def __init__(self, position: int, hemisphere: Optional[Hemisphere], numbers: Numbers) -> None:
        self._position, self._hemisphere, self._numbers = position, hemisphere, numbers
        self._first_unit: Optional[tuple[str, int]] = None
        self._negated = 0

    def read(self, line: int, row: list[str]) -> float:
        """NaN if the row has no value here."""
        cell, letter = row[self._position] if self._position < len(row) else "", ""
        if cell.lower() in NO_VALUE:
            return math.nan
        if not cell.replace(".", "").isdecimal():
            cell, letter = self._undecorate(line, cell)
        value = self._numbers.convert(line, cell)
        if self._hemisphere and self._hemisphere.is_negative(line, value, letter, row):
            self._negated += 1
            return -abs(value)
        return value

    def notes(self) -> list[str]:
        column, notes = f"column {self._position + 1}", []
        if self._first_unit:
            notes.append(f"{column} is in {self._first_unit[0]}, which is not converted")
        if self._hemisphere and self._negated:
            notes.append(f"{column} is negative where the file says {self._hemisphere.negative}")
        return notes

    def _undecorate(self, line: int, cell: str) -> tuple[str, str]:
        """The number, and the letter of its hemisphere if it has one."""
        parts = DECORATED_NUMBER.fullmatch(cell)
        if not parts:
            if self._hemisphere and DEGREES_AND_MINUTES.fullmatch(cell) and re.search(
                    "[°ºNSEW'′]", cell):
                raise PointFileError(f'line {line}: "{cell[:40]}" has degrees and minutes; '
                                     "save the file with decimal degrees")
            return cell, ""
        if parts["unit"]:
            self._check_unit(line, parts["unit"].lower())
        letter = (parts["before"] or "") + (parts["after"] or "")
        return (cell, "") if letter and not self._hemisphere else (parts["number"], letter)

    def _check_unit(self, line: int, spelling: str) -> None:
        unit = SPELLINGS.get(spelling, spelling)
        first, first_line = self._first_unit = self._first_unit or (unit, line)
        if unit != first:
            raise PointFileError(f"line {line}: column {self._position + 1} is in {unit} here but "
                                 f"in {first} in line {first_line}; convert it to one unit")
