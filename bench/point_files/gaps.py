"""Makes points of rows that lack a coordinate, and says what became of them."""

from typing import Sequence

import numpy as np
import numpy.typing as npt

from .error import PointFileError

Points = npt.NDArray[np.float64]  # a row of x, y, z for each point

LINES_NAMED = 5


def complete_points(rows: Points, lines: Sequence[int]) -> tuple[Points, list[str]]:
    """`rows` have two or three columns, with NaN for an empty cell."""
    notes = []
    if np.isnan(rows[:, 2:]).all():
        rows = np.column_stack([rows[:, :2], np.zeros(len(rows))])
        notes.append("found no z, so the points are 2D, with z = 0; --columns can choose one")
    is_empty = np.isnan(rows)
    gaps = np.flatnonzero(is_empty.any(axis=1))
    lacking = " or ".join(axis for axis, lacks in zip("xyz", is_empty.any(axis=0)) if lacks)
    if len(gaps) == len(rows):
        raise PointFileError(f"no row is a whole point: each lacks its {lacking or 'values'}")
    if len(gaps):
        # A made-up height would show in the answers to 3D queries.
        plural, more = "s" * (len(gaps) > 1), ", ..." * (len(gaps) > LINES_NAMED)
        named = ", ".join(str(lines[row]) for row in gaps[:LINES_NAMED])
        notes.append(f"left out {len(gaps):,} row{plural} with no {lacking}: "
                     f"line{plural} {named}{more}")
    return np.delete(rows, gaps, axis=0), notes
