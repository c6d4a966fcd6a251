"""Index size on decimal data, also where some of it does not pack as decimals."""

from dataclasses import replace

from . import tables
from .cluster import value
from .contenders import COLUMNS, RANGE3D
from .results import progress
from .trial import Trial

DECIMALS = "Index bytes a row, with the data rounded to two decimals"


def _rounded(axis: str) -> str:
    return f"round({axis} * 100) / 100"


def _mostly_rounded(axis: str) -> str:
    return f"{_rounded(axis)} + CASE WHEN random() < 0.01 THEN random() / 100 ELSE 0 END"


_ARRIVAL = "timestamptz '2026-01-01' + (id + random()) * interval '10 ms'"
_PLANE = f"{_rounded('x')} AS x, {_rounded('y')} AS y"

VARIANTS = {
    "every value": replace(RANGE3D, columns=f"point3d({', '.join(map(_rounded, 'xyz'))}) AS p"),
    "all but one value in a hundred": replace(
        RANGE3D, columns=f"point3d({', '.join(map(_mostly_rounded, 'xyz'))}) AS p"),
    "z a timestamp in seconds, 100 rows a second": replace(
        COLUMNS, columns=f"{_PLANE}, date_trunc('second', {_ARRIVAL}) AS z"),
    "z a timestamp in microseconds": replace(COLUMNS, columns=f"{_PLANE}, {_ARRIVAL} AS z"),
    "x and y alone, not rounded": replace(COLUMNS, indexes=("range3d (x, y)",)),
}


def measure_decimals(trial: Trial, variant: str) -> None:
    progress(f"Building on decimals: {variant}")
    contender = replace(VARIANTS[variant], name="decimals")
    trial.db.execute(f"DROP TABLE IF EXISTS {contender.table}; SELECT setseed(0)")
    tables.create_table(trial.db, contender, trial.rows)
    tables.build_indexes(trial.db, contender)
    value(trial.db, "SELECT range3d_verify(%s, true)", contender.index_names[0])
    trial.sheet.record(DECIMALS, variant, RANGE3D.label,
                       tables.index_bytes(trial.db, contender) / trial.rows)
