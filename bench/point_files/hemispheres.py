"""Finds where a file says north or south and east or west, instead of writing a sign."""

import re
from dataclasses import dataclass
from typing import Optional

from .error import PointFileError
from .names import words_of

LATITUDE, LONGITUDE = ("north", "south"), ("east", "west")
LIMITS = {LATITUDE: 90, LONGITUDE: 360}
Pair = tuple[str, str]


@dataclass(frozen=True)
class Hemisphere:
    """Of one coordinate. It may be in the cell, in a column of its own, or in the header."""

    pair: Pair
    column: Optional[int]
    in_header: str

    @property
    def negative(self) -> str:
        return self.pair[1]

    def is_negative(self, line: int, value: float, in_cell: str, row: list[str]) -> bool:
        in_column = row[self.column] if self.column is not None and self.column < len(row) else ""
        said = in_cell or in_column or self.in_header
        if not said and (self.column is None or not value):
            return False
        side = _side(said, self.pair)
        if not side:
            problem = f'"{said[:40]}" is neither {" nor ".join(self.pair)}'
            if in_cell:
                problem += "; if x and y are swapped, choose them with the demo's --columns"
        elif abs(value) > LIMITS[self.pair]:
            problem = (f"{value} {side} is too large for degrees; if it holds minutes, as NMEA "
                       "does, save the file with decimal degrees")
        elif value < 0 and side != self.negative:
            problem = f"{value} is negative but marked {side}"
        else:
            return side == self.negative
        raise PointFileError(f"line {line}: {problem}")


def find_hemispheres(positions: list[int], names: list[str],
                     rows: list[list[str]]) -> list[Hemisphere]:
    """For the columns of x and y. `rows` are the first few."""
    words = dict(enumerate(map(words_of, names)))
    pairs = [_pair_named(words.get(position, [])) or usual
             for position, usual in zip(positions, (LONGITUDE, LATITUDE))]
    # A grid's coordinates have no sign, in either hemisphere.
    if _is_grid(words.get(positions[0], []), names):
        return [Hemisphere(pair, None, "") for pair in pairs]

    lettered = [_lettered_columns(rows, pair) for pair in pairs]
    # A heading is also N or W, so a column needs a telling name, or a twin beside the other axis.
    step = next((step for step in (1, -1) if all(
        position + step in columns for position, columns in zip(positions, lettered))), None)
    found = []
    for position, pair, columns in zip(positions, pairs, lettered):
        named = [column for column, name in words.items() if column not in positions
                 and (_spells_pair(name, pair) or column in columns and _is_marker(name))]
        column = position + step if step else named[0] if named else None
        found.append(Hemisphere(pair, column, _in_name(words.get(position, []), pair)))
    return found


def _side(text: str, pair: Pair) -> str:
    return next((side for side in pair if text.lower() in (side, side[0])), "")


def _pair_named(words: list[str]) -> Optional[Pair]:
    if {"lat", "latitude"}.intersection(words):
        return LATITUDE
    return LONGITUDE if {"lon", "long", "lng", "longitude"}.intersection(words) else None


def _is_grid(x_words: list[str], names: list[str]) -> bool:
    return not _pair_named(x_words) and bool(re.search("(?i)easting|utm|zone", " ".join(names)))


def _lettered_columns(rows: list[list[str]], pair: Pair) -> list[int]:
    cells = [[row[column] for row in rows if column < len(row) and row[column]]
             for column in range(max(map(len, rows)))]
    return [column for column, filled in enumerate(cells)
            if sum(bool(_side(cell, pair)) for cell in filled) * 2 > len(filled)]


def _spells_pair(words: list[str], pair: Pair) -> bool:
    """As "N/S" and "EastWest" do."""
    return "".join(words) in (pair[0][0] + pair[1][0], pair[0] + pair[1])


def _is_marker(words: list[str]) -> bool:
    return bool(re.search(r"lat|lon|lng|hem|^(ns|ew)", "".join(words)))


def _in_name(words: list[str], pair: Pair) -> str:
    """The "west" of "Longitude (°W)". Under "°E", values have their own signs."""
    sides = {_side(word, pair) for word in words} - {""}
    return pair[1] if _pair_named(words) and sides == {pair[1]} else ""
