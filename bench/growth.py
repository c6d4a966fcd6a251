"""Grows an index from nothing by single-row inserts, under a reader that checks its answers."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from . import tables
from .cluster import value, wait_for_merges
from .contenders import GROWN
from .query import BITMAP_SCAN, Query, WrongAnswer
from .results import progress
from .shapes import CUBE
from .trial import Trial
from .writes import batches

GROWTH = "Growing by single-row inserts under a reader"
WORST_INSERT = "slowest insert, ms"

READER_PROBES = 50
READER_PAUSE_SECONDS = 0.01

INSERT_BATCH = f"""
    CREATE FUNCTION pg_temp.insert_batch(start int, stop int) RETURNS float8 LANGUAGE plpgsql AS $$
    DECLARE
        r record;
        started timestamptz;
        worst interval := '0';
    BEGIN
        FOR r IN SELECT * FROM source WHERE id >= start AND id < stop LOOP
            started := clock_timestamp();
            INSERT INTO {GROWN.table} VALUES (r.id, point3d(r.x, r.y, r.z));
            worst := greatest(worst, clock_timestamp() - started);
        END LOOP;
        RETURN extract(epoch FROM worst) * 1000;
    END $$"""
COUNT_RUNS = f"SELECT count(*) FROM range3d_info('{GROWN.index_names[0]}') WHERE kind <> 'buffer'"


class _Reader:
    def __init__(self, trial: Trial) -> None:
        self.trial = trial
        self.probes = trial.probes(CUBE)[:READER_PROBES]
        self.committed = 0
        self.most_runs = 0
        self.stop = threading.Event()

    def read(self) -> None:
        with self.trial.cluster.connect() as db:
            query = Query(db, GROWN, CUBE, self.probes, BITMAP_SCAN)
            while not self.stop.wait(READER_PAUSE_SECONDS):
                committed = self.committed
                # Rows commit in the order of their ids, so each answer begins the final one.
                for probe, answer in zip(self.probes, query.run_unchecked(len(self.probes), 1)):
                    at_least = np.searchsorted(probe.ids, committed)
                    if (not at_least <= answer.rows <= len(probe.ids)
                            or answer.id_sum != probe.ids[:answer.rows].sum()):
                        raise WrongAnswer(f"the probe {probe.low.tolist()}, {probe.high.tolist()} "
                                          f"gave wrong rows after {committed} inserts")
                self.most_runs = max(self.most_runs, value(db, COUNT_RUNS))


def measure_growth(trial: Trial) -> None:
    """Leaves the index, never compacted, as a contender for the queries."""
    progress("Growing an index by single-row inserts")
    tables.index_source(trial.db)
    tables.create_table(trial.db, GROWN, 0)
    tables.build_indexes(trial.db, GROWN)
    reader = _Reader(trial)
    worst = 0.0
    with ThreadPoolExecutor(1) as pool, trial.cluster.connect() as db:
        db.execute(INSERT_BATCH)
        reading = pool.submit(reader.read)
        started = time.perf_counter()
        try:
            for start, stop in batches(0, trial.rows):
                worst = max(worst, value(db, f"SELECT pg_temp.insert_batch({start}, {stop})"))
                reader.committed = stop
                if stop % 1_000_000 == 0:
                    progress(f"{stop:,} rows; the slowest took {worst:.0f} ms")
            seconds = time.perf_counter() - started + wait_for_merges(db)
        finally:
            reader.stop.set()
        reading.result()

    figures = {WORST_INSERT: worst, "inserts a second, merges included": trial.rows / seconds,
               "most runs at once": reader.most_runs,
               "runs at the end": value(trial.db, COUNT_RUNS)}
    for line, figure in figures.items():
        trial.sheet.record(GROWTH, line, GROWN.label, figure)
    tables.settle(trial.db, GROWN)
    trial.admit(GROWN)
