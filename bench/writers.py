"""Several connections that insert 2D points at once, in batches and row by row.

A table without an index shows how much the machine can give.
"""

import re
import time

from .cluster import value, wait_for_merges
from .contenders import RANGE3D
from .query import WrongAnswer
from .results import progress
from .trial import Trial

WRITERS = "Rows inserted a second, merges included"
ONE_WRITER, TWO_WRITERS = "one writer of batches", "two writers of batches"
SINGLE_ROWS = "eight writers of single rows"
SIDES = {RANGE3D.label: "range3d", "2D GiST": "gist", "no index": ""}

# The connections, the rows of a statement, and the share of the trial's rows that they insert.
LOADS = {ONE_WRITER: (1, 10_000, 0.6), TWO_WRITERS: (2, 10_000, 0.6), SINGLE_ROWS: (8, 1, 0.04)}
MAX_ROWS = 1_000_000
ROUNDS = 5


def _rate(trial: Trial, method: str, writers: int, batch: int, share: float) -> float:
    db = trial.db
    db.execute("CREATE TABLE written (id int, geom geometry(Point, 2992))")
    if method:
        db.execute(f"CREATE INDEX ON written USING {method} (geom)")
    db.execute("CHECKPOINT")
    statements = max(1, int(share * min(trial.rows, MAX_ROWS)) // (writers * batch))
    started = time.perf_counter()
    report = trial.cluster.pgbench(
        ["SET synchronous_commit = off \\; INSERT INTO written "
         f"SELECT id, ST_Point(random(), random(), 2992) FROM generate_series(1, {batch}) id"],
        "--no-vacuum", f"--client={writers}", f"--transactions={statements}")
    connecting = float(re.findall(r"initial connection time = ([\d.]+)", report)[0]) / 1000
    seconds = time.perf_counter() - started - connecting + wait_for_merges(db)
    rows = writers * statements * batch
    db.execute("SET enable_seqscan = off")
    if value(db, "SELECT count(*) FROM written WHERE geom && ST_MakeEnvelope(0, 0, 1, 1)") != rows:
        raise WrongAnswer(f"rows of {writers} writers are missing")
    db.execute("RESET enable_seqscan; DROP TABLE written")
    return rows / seconds


def measure_writers(trial: Trial) -> None:
    """Each figure is the best of rounds in which all take turns."""
    progress("Inserting from several connections")
    trial.db.execute("CREATE EXTENSION IF NOT EXISTS range3d_postgis SCHEMA public CASCADE")
    cases = [(name, label) for name in LOADS for label in SIDES]
    rounds = [[_rate(trial, SIDES[label], *LOADS[name]) for name, label in cases]
              for _ in range(ROUNDS)]
    for (name, label), rates in zip(cases, zip(*rounds)):
        trial.sheet.record(WRITERS, name, label, max(rates))
