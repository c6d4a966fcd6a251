"""Inserts into a live index and an empty one, and VACUUM."""

from dataclasses import replace

import numpy as np

from . import tables
from .cluster import Connection, timed, value, wait_for_merges
from .contenders import PEERS, Contender
from .query import BITMAP_SCAN, Query
from .results import progress
from .shapes import LARGE, Probe, rows_inside
from .trial import Trial

WRITES = "Writes"
INSERT_RATE = "inserts a second, merges included"
WAL_PER_ROW = "WAL bytes a row, the table's included"
LOAD_RATE = "one INSERT: rows a second"
LOAD_WAL = "one INSERT: WAL bytes a row"
VACUUM_SECONDS = "VACUUM of 1%, s"
VACUUM_WAL = "VACUUM of 1%, MB of WAL"

BATCH_ROWS = 10_000
PEER_SECONDS = 8.0
MAX_WRITER_ROWS = 1_000_000
CHECKED_PROBES = 5
DELETED_ONE_IN = 100


def batches(start: int, stop: int) -> list[tuple[int, int]]:
    return [(first, min(first + BATCH_ROWS, stop)) for first in range(start, stop, BATCH_ROWS)]


def _insert(db: Connection, contender: Contender, batch: tuple[int, int]) -> float:
    return timed(db, f"INSERT INTO {contender.table} {tables.select_source(contender, *batch)}")


def _wal_bytes(db: Connection) -> float:
    return float(value(db, "SELECT pg_current_wal_insert_lsn() - '0/0'"))


def _check(trial: Trial, contender: Contender, after_vacuum: bool = False) -> None:
    """Checks a few answers on a table that holds the ids up to some point."""
    stop = value(trial.db, f"SELECT max(id) + 1 FROM {contender.table}")

    def updated(probe: Probe) -> Probe:
        later = rows_inside(trial.dataset.later, probe.low, probe.high) + trial.rows
        ids = np.concatenate([probe.ids, later])
        ids = ids[ids < stop]
        is_kept = (ids % DELETED_ONE_IN != 0) | (ids >= trial.rows)
        return replace(probe, ids=ids[is_kept] if after_vacuum else ids)

    probes = [updated(probe) for probe in trial.probes(LARGE)[:CHECKED_PROBES]]
    Query(trial.db, contender, LARGE, probes, BITMAP_SCAN,
          recheck=bool(contender.recheck)).run(len(probes))


def measure_inserts(trial: Trial, contender: Contender, after_vacuum: bool) -> None:
    """Adds a fifth more rows. A peer defers no work, so a slow one may stop early."""
    progress(f"Inserting into {contender.label}")
    db = trial.db
    tables.index_source(db)
    db.execute("CHECKPOINT")
    tables.prewarm(db, contender)
    wal_start = _wal_bytes(db)
    seconds, rows = 0.0, 0
    for batch in batches(trial.rows, trial.rows + len(trial.dataset.later)):
        seconds += _insert(db, contender, batch)
        rows = batch[1] - trial.rows
        if contender in PEERS and seconds > PEER_SECONDS:
            break
    seconds += wait_for_merges(db)
    wal = _wal_bytes(db) - wal_start
    _check(trial, contender, after_vacuum)
    if rows:
        trial.sheet.record(WRITES, INSERT_RATE, contender.label, rows / seconds)
        trial.sheet.record(WRITES, WAL_PER_ROW, contender.label, wal / rows)


def measure_load(trial: Trial, contender: Contender) -> None:
    progress(f"Loading {contender.label}")
    db, rows = trial.db, min(trial.rows, MAX_WRITER_ROWS)
    contender = replace(contender, name="loaded")
    tables.index_source(db)
    db.execute(f"DROP TABLE IF EXISTS {contender.table}")
    tables.create_table(db, contender, 0)
    tables.build_indexes(db, contender)
    wal_start = _wal_bytes(db)
    seconds = _insert(db, contender, (0, rows)) + wait_for_merges(db)
    wal = _wal_bytes(db) - wal_start
    _check(trial, contender)
    trial.sheet.record(WRITES, LOAD_RATE, contender.label, rows / seconds)
    trial.sheet.record(WRITES, LOAD_WAL, contender.label, wal / rows)


def measure_vacuum(trial: Trial, contender: Contender) -> None:
    progress(f"Vacuuming {contender.label}")
    db = trial.db
    tables.prewarm(db, contender)
    db.execute(f"DELETE FROM {contender.table} WHERE id % {DELETED_ONE_IN} = 0")
    db.execute("CHECKPOINT")
    wal_start = _wal_bytes(db)
    seconds = timed(db, f"VACUUM (INDEX_CLEANUP ON) {contender.table}") + wait_for_merges(db)
    trial.sheet.record(WRITES, VACUUM_WAL, contender.label, (_wal_bytes(db) - wal_start) / 1e6)
    _check(trial, contender, after_vacuum=True)
    trial.sheet.record(WRITES, VACUUM_SECONDS, contender.label, seconds)
