"""Runs the chosen measures in an order in which none spoils the next, and saves as it goes."""

import os
import platform
import re
import time
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator, Sequence

import psycopg

from . import (client, decimals, estimates, fetches, growth, live, memory, overheads, plans,
               postgis, reads, regions, rivals, small_queries, writers, writes)
from .cluster import MEMORY_MB, Cluster, value
from .contenders import Contender
from .datasets import Dataset
from .query import WrongAnswer
from .results import Results, Sheet, progress
from .trial import Trial

MEASURES = {
    "build": "build time and size; queries, cold, inserts and vacuum imply it",
    "queries": "time and pages for each shape",
    "cold": "query time after a restart, with the files out of the kernel's cache",
    "inserts": "insert rate and WAL on a live index",
    "load": "one INSERT of up to a million rows into an empty index: rate and WAL",
    "vacuum": "VACUUM's time and WAL",
    "growth": "insert latency and runs while range3d grows; the queries then include that index",
    "live": "joins into a growing table, updated and deleted rows, and many small partitions",
    "writers": "several writers of batches and of single rows, beside GiST",
    "decimals": "size on decimals, with stray values, with a timestamp axis and on two axes",
    "postgis": "the same SQL on geometry and geography, beside PostGIS's own indexes",
    "regions": "radii, polygons and corridors beside GiST, with planning, workers and JIT",
    "client": "PostGIS queries through pgbench, with planning and the round trip",
    "small": "small 2D queries through pgbench, simple and prepared, beside GiST",
    "fetches": "filter columns, INCLUDE, CLUSTER and a parallel sum, warm and cold",
    "estimates": "row estimates for each kind of column, and the time of planning",
    "plans": "the chosen plan beside the fastest, for everyday queries at default settings",
    "rivals": "drawn tables and queries with GiST alone, with both indexes, and with range3d alone",
    "overheads": "time to load the library, and to look up long lists",
    "memory": "private memory of a build and a compaction, on data of its own",
}
NEED_BUILD = {"build", "queries", "cold", "inserts", "vacuum"}


def _describe(cluster: Cluster) -> dict[str, str]:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return {
        "Date": time.strftime("%Y-%m-%d"),
        "Machine": f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, "
                   f"{MEMORY_MB / 1024:.0f} GB",
        "PostgreSQL": value(cluster.db, "SHOW server_version"),
        "PostGIS": value(cluster.db, "SELECT coalesce(max(default_version), 'none') "
                                     "FROM pg_available_extensions WHERE name = 'postgis'"),
        "Settings": ", ".join(f"{name} = {text}" for name, text in cluster.settings.items()),
    }


class Runner:
    def __init__(self, cluster: Cluster, output: Path) -> None:
        self._cluster, self._output = cluster, output
        self.results = Results(_describe(cluster))
        self.results.save(output)

    def measure(self, dataset: Dataset, contenders: Sequence[Contender], chosen: set[str]) -> None:
        trial = Trial(self._cluster, dataset)
        self.results.sheets.append(trial.sheet)
        for contender in contenders if chosen & NEED_BUILD else []:
            with self._step(trial.sheet):
                trial.build(contender)
        built = list(trial.ready)
        if "growth" in chosen:
            with self._step(trial.sheet):
                growth.measure_growth(trial)
        if "queries" in chosen:
            trial.db.execute("CHECKPOINT")
            around_hole = [reads.HOLE_LINE] if dataset.name == "hole" else []
            for line in reads.LINES + reads.INDEX_ONLY_LINES + around_hole:
                with self._step(trial.sheet):
                    reads.measure_line(trial, line)
        for line in reads.COLD_LINES if "cold" in chosen else []:
            with self._step(trial.sheet):
                reads.measure_cold(trial, line)
        for contender in built:
            with self._step(trial.sheet):
                if "vacuum" in chosen:
                    writes.measure_vacuum(trial, contender)
                if "inserts" in chosen:
                    writes.measure_inserts(trial, contender, after_vacuum="vacuum" in chosen)
        for contender in contenders if "load" in chosen else []:
            with self._step(trial.sheet):
                writes.measure_load(trial, contender)
        if "writers" in chosen:
            with self._step(trial.sheet):
                writers.measure_writers(trial)
        for duel in postgis.DUELS if "postgis" in chosen else []:
            own = self._branch(trial, duel.name)
            with self._step(own.sheet):
                postgis.measure_duel(own, duel)
        for case in fetches.CASES if "fetches" in chosen else []:
            own = self._branch(trial, case.name)
            with self._step(own.sheet):
                fetches.measure_case(own, case)
        for name, measure in (("estimates", estimates.measure_estimates),
                              ("plans", plans.measure_plans),
                              ("regions", regions.measure_regions),
                              ("rivals", rivals.measure_rivals),
                              ("client", client.measure_client),
                              ("small", small_queries.measure_small_queries),
                              ("live", live.measure_live),
                              ("overheads", overheads.measure_overheads)):
            if name in chosen:
                with self._step(trial.sheet):
                    measure(trial)
        for variant in decimals.VARIANTS if "decimals" in chosen else []:
            with self._step(trial.sheet):
                decimals.measure_decimals(trial, variant)

    def measure_regions_under(self, polygons: Path) -> None:
        trial = regions.trial_under(self._cluster, polygons)
        self.results.sheets.append(trial.sheet)
        with self._step(trial.sheet):
            regions.measure_regions_under(trial, polygons)

    def measure_memory(self, rows: int) -> None:
        sheet = Sheet("uniform, made in the server", rows)
        self.results.sheets.append(sheet)
        with self._step(sheet):
            memory.measure_memory(self._cluster, sheet)

    def _branch(self, trial: Trial, name: str) -> Trial:
        own = trial.branch(name)
        self.results.sheets.append(own.sheet)
        return own

    @contextmanager
    def _step(self, sheet: Sheet) -> Iterator[None]:
        """A step that fails is reported, and does not cost the rest of a long run."""
        try:
            yield
        except (WrongAnswer, psycopg.Error) as error:
            failure = f"{sheet.title}: {str(error).splitlines()[0]}"
            self.results.failures.append(failure)
            progress(f"FAILED: {failure}")
            if self._cluster.db.broken:
                raise SystemExit(f"The server is gone:\n{self._cluster.log_tail()}") from None
            # The step's settings would bear on later measures.
            self._cluster.db.execute("RESET ALL")
        finally:
            self.results.save(self._output)
