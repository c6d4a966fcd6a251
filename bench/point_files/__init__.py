"""Reads x, y, z from a text file as people and instruments save it, or says why it cannot."""

import csv
from pathlib import Path
from typing import Sequence

from .error import PointFileError
from .formats import text_of
from .gaps import Points
from .table import PointFile, parse

__all__ = ["PointFile", "PointFileError", "Points", "read_point_file"]


def read_point_file(path: Path, chosen: Sequence[str] = ()) -> PointFile:
    """`chosen` gives the columns of x, y and perhaps z, each by its name or its number from 1."""
    try:
        return parse(text_of(path), chosen)
    except OSError as error:
        raise PointFileError(f"{path}: {error.strerror}") from None
    except (PointFileError, csv.Error) as error:
        raise PointFileError(f"{path}: {error}") from None
