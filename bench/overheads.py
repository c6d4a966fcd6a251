"""Costs beside a search itself: loading the library, and long lists of values."""

from statistics import median

from . import tables
from .cluster import timed
from .contenders import RANGE3D
from .results import progress
from .trial import Trial

LOAD = "Loading the library into a new backend, ms"
LISTS = "Looking up a list of points with ANY, ms"
LOADS = 21
LIST_ROWS = 200_000
LIST_SHARES = (20, 10, 5)


def _measure_load(trial: Trial) -> None:
    def load(library: str) -> float:
        with trial.cluster.connect() as db:
            db.execute("SELECT")
            return timed(db, f"LOAD '{library}'") * 1000

    for library in "range3d", "cube":
        trial.sheet.record(LOAD, "median", library, median(load(library) for _ in range(LOADS)))


def _measure_lists(trial: Trial) -> None:
    db, rows = trial.db, min(trial.rows, LIST_ROWS)
    for label, method in (RANGE3D.label, "range3d"), ("B-tree", "btree"):
        db.execute(f"CREATE TABLE listed AS {tables.select_source(RANGE3D, 0, rows)}")
        db.execute(f"CREATE INDEX ON listed USING {method} (p)")
        db.execute("VACUUM ANALYZE listed")
        for length in (rows // share for share in LIST_SHARES):
            query = ("SELECT count(*) FROM listed "
                     f"WHERE p = ANY (ARRAY(SELECT p FROM listed LIMIT {length}))")
            trial.sheet.record(LISTS, f"{length:,} of {rows:,}", label,
                               min(timed(db, query) for _ in range(3)) * 1000)
        db.execute("DROP TABLE listed")


def measure_overheads(trial: Trial) -> None:
    progress("Measuring overheads")
    _measure_load(trial)
    _measure_lists(trial)
