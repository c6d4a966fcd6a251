"""Chooses the columns of x, y and z: as asked, else by a header's names, else by position."""

import re
from dataclasses import dataclass
from typing import Iterator, NamedTuple, Optional, Sequence

from .error import PointFileError
from .fields import BLANKS, DELIMITERS, NUMBER, split
from .names import BRACKETED, IDENTIFIER, UNITS, WORD, find_axes, meaning_of
from .zones import has_bands, holds_zones

ADVICE = "name the columns x, y and z in a header, or choose them with the demo's --columns"
LEAD_IN = re.compile(r"^\s*(\w[\w ]*[:=]\s|(?i:columns?|fields|format|variables|rem)[\s:=]+)")
NUMBERED_NAME = re.compile(r"\s*(?i:col|column|field)?\s*(\d+)[\s:.=)]+(\S.*?)\s*")
FIRST_THREE = [0, 1, 2]


class Heading(NamedTuple):
    """A line of text above the points, without its comment mark."""

    line: int
    text: str
    is_comment: bool


@dataclass(frozen=True)
class Columns:
    positions: list[int]  # of x, y and, if the file has one, z
    names: list[str]  # of all columns, if the file has a header
    reason: str

    def __str__(self) -> str:
        taken = [f"{axis} = column {position + 1}"
                 + (f' "{self.names[position]}"' if position < len(self.names) else "")
                 for axis, position in zip("xyz", self.positions)]
        return f"{', '.join(taken)} ({self.reason})"


def choose_columns(headings: list[Heading], rows: list[list[str]], delimiter: str,
                   chosen: Sequence[str]) -> Columns:
    """`rows` are the first few that hold points."""
    width = len(rows[0])
    headers = [(heading.line, found) for heading in headings
               if (found := names_in(heading, delimiter, width))]
    headers += _numbered_names(headings, width)
    # Of a title, the names and a row of units, the names say most about axes.
    line, names = max(reversed(headers), key=lambda header: len(find_axes(header[1])),
                      default=(0, list[str]()))
    if chosen:
        return Columns([_position_of(choice, names) for choice in chosen], names, "as asked")
    if axes := find_axes(names):
        return Columns(_named_positions(line, names, axes, rows), names, f"named in line {line}")

    for heading in headings:
        _refuse_unaligned(heading, width)
    if names and (width > 3 or any(map(IDENTIFIER.fullmatch, names))):
        raise PointFileError(f"line {line}: none of {_quoted(names)} names an axis; {ADVICE}")
    if width > 3:
        _refuse_doubtful_start(rows, delimiter)
    for position in FIRST_THREE:
        if holds_zones(position, "", rows):
            raise _zone_error(position)
    if width > 3:
        return Columns(FIRST_THREE, [], f"the first three of {width}, as no header names them")
    return Columns(FIRST_THREE[:width], names, "in the file's order, as no header names them")


def names_in(heading: Heading, delimiter: str, width: int) -> Optional[list[str]]:
    """The heading as a name for each of `width` columns, if it can be that."""
    def fits(names: list[str], is_delimited: bool) -> bool:
        if len(names) <= width:
            return len(names) == width
        # Rows may end early, and so may a name with a space in it go on, after the axes.
        return (is_delimited and not heading.is_comment) or (
            width > 3 and len(find_axes(names[:3])) == 3)

    fitting = [names for names, used in _readings(heading.text, delimiter)
               if fits(names, used == delimiter != BLANKS)]
    best = max(fitting, key=lambda names: (len(find_axes(names)), len(names) == width),
               default=None)
    # Only its names tell a header from a remark with as many words.
    is_prose = best and heading.is_comment and len(find_axes(best)) < 2
    return None if is_prose else best


def _numbered_names(headings: list[Heading], width: int) -> list[tuple[int, list[str]]]:
    """The header, if any, that gives each column a line: "column 1: z"."""
    found = [(heading.line, match) for heading in headings
             if (match := NUMBERED_NAME.fullmatch(heading.text))]
    names = [match[2] for _, match in found]
    is_complete = [int(match[1]) for _, match in found] == list(range(1, width + 1))
    return [(found[0][0], names)] if is_complete and len(find_axes(names)) > 1 else []


def _readings(text: str, delimiter: str) -> Iterator[tuple[list[str], str]]:
    """A header that was typed, or passed to numpy, need not have the rows' delimiter."""
    for names in dict.fromkeys([LEAD_IN.sub("", text), text]):
        for candidate in dict.fromkeys(delimiter + DELIMITERS):
            if candidate != BLANKS:
                yield split(names, candidate), candidate
        yield re.split(r"\s{2,}", names.strip()), BLANKS
        yield (words := _words(names)), BLANKS
        yield split(names, BLANKS), BLANKS
        # What follows each of three names is their unit, known or not.
        if len(words) >= 6 and words[1] == words[3] == words[5]:
            yield words[:6:2] + words[6:], BLANKS
        # Slashes and hyphens are also in dates, so they only separate axes.
        if len(find_axes(parts := re.split(r"[\s/-]+", names.strip()))) == 3:
            yield parts, BLANKS


def _words(text: str) -> list[str]:
    return [word for word in split(BRACKETED.sub(" ", text), BLANKS)
            if WORD.search(word) and word.lower() not in UNITS]


def _named_positions(line: int, names: list[str], axes: dict[str, list[int]],
                     rows: list[list[str]]) -> list[int]:
    for position in axes.get("z", []):
        meaning = meaning_of(names[position])
        if meaning and meaning.rank == 0 and holds_zones(position, names[position], rows):
            axes = find_axes([*names[:position], "", *names[position + 1:]])
            if "z" not in axes and not has_bands(position, rows):
                raise _zone_error(position)
    wanted = "xyz" if "z" in axes else "xy"
    for axis in wanted:
        claims = [names[position] for position in axes.get(axis, [])]
        if len(claims) != 1:
            problem = (f"each of {_quoted(claims)} could be {axis}" if claims
                       else f"there is no {axis} among {_quoted(names)}")
            raise PointFileError(f"line {line}: {problem}; {ADVICE}")
    return [axes[axis][0] for axis in wanted]


def _zone_error(position: int) -> PointFileError:
    return PointFileError(f"column {position + 1} looks like a UTM zone, not a coordinate; choose "
                          "x, y and any z with the demo's --columns")


def _position_of(choice: str, names: list[str]) -> int:
    if choice.isdecimal() and int(choice) > 0:
        return int(choice) - 1
    matches = [position for position, name in enumerate(names)
               if choice.lower() in (name.lower(), BRACKETED.sub("", name).lower())]
    if len(matches) != 1:
        among = f"among {_quoted(names)}" if names else "as no header was found"
        raise PointFileError(f'there is no single column "{choice}" {among}; '
                             "give its number, from 1")
    return matches[0]


def _refuse_unaligned(heading: Heading, width: int) -> None:
    """A list of axes that matches no columns still casts doubt on taking the first three."""
    words = _words(re.sub(r"[,;|]", " ", heading.text))
    axes = "".join(meaning.axis if (meaning := meaning_of(word)) else "-" for word in words)
    listed = re.search(r"(?=.{0,2}x)(?=.{0,2}y)(?=.{0,2}z)...", axes)
    is_misplaced_pair = not listed and not heading.is_comment and re.search("yx|-xy", axes)
    if is_misplaced_pair or (listed and (width > 3 or listed[0] != "xyz")):
        raise PointFileError(f'line {heading.line}: the names in "{heading.text.strip()[:60]}" '
                             f"do not line up with rows of {width} values; {ADVICE}")


def _refuse_doubtful_start(rows: list[list[str]], delimiter: str) -> None:
    if delimiter == "," and any(re.fullmatch(r"0\d[\d.]*", field)
                                for row in rows for field in row[1:6]):
        raise PointFileError(f'the commas of "{",".join(rows[0])[:60]}" may also mark decimals or '
                             f"thousands; if they do not, {ADVICE}")
    # Surveyors number their points, and then write either northing or easting first.
    if _starts_with_labels(rows):
        raise PointFileError(f'the first of {len(rows[0])} columns ("{rows[0][0][:40]}") looks '
                             f"like a point's name or number; {ADVICE}")


def _starts_with_labels(rows: list[list[str]]) -> bool:
    firsts = [row[0] for row in rows]
    if not any(map(NUMBER.fullmatch, firsts)):
        return True
    if not all(map(str.isdecimal, firsts)) or len(set(firsts)) <= len(firsts) * 0.9:
        return False
    counts_up = len(rows) > 1 and all(
        int(first) == int(firsts[0]) + step for step, first in enumerate(firsts))
    return counts_up or any(re.search(r"[.,]\d", field) for row in rows for field in row[1:3])


def _quoted(names: Sequence[str]) -> str:
    return ", ".join(f'"{name[:40]}"' for name in names)
