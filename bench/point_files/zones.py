"""Recognises a column of UTM zones, which is often named Z or stands where z would."""

import re

from .fields import NUMBER

ZONE = re.compile(r"(0?[1-9]|[1-5]\d|60)(\.0| ?(?P<band>[C-HJ-NP-X]))?")
MIN_EASTING, MAX_EASTING, MAX_NORTHING = 100_000, 900_000, 10_000_000


def holds_zones(column: int, name: str, rows: list[list[str]]) -> bool:
    """Level ground at a whole height looks the same, unless has_bands() holds too."""
    cells = {row[column] for row in rows if column < len(row) and row[column]}
    zones = [ZONE.fullmatch(cell) for cell in cells]
    # A track may cross into the next zone.
    are_few = len({zone[1] for zone in zones if zone}) <= 2 or "utm" in name.lower()
    return bool(zones) and all(zones) and are_few and _has_grid_position(rows[0])


def has_bands(column: int, rows: list[list[str]]) -> bool:
    return any((zone := ZONE.fullmatch(cell)) and zone["band"]
               for row in rows for cell in row[column:column + 1])


def _has_grid_position(row: list[str]) -> bool:
    sizes = [int(whole[0]) for cell in row
             if NUMBER.fullmatch(cell) and (whole := re.match(r"\d+", cell))]
    large = [size for size in sizes if MIN_EASTING <= size <= MAX_NORTHING]
    return len(large) >= 2 and min(large) <= MAX_EASTING
