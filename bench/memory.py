"""Peak private memory and time of a build and a compaction, far beyond maintenance_work_mem."""

import re
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from .cluster import Cluster, timed, value, wait_for_merges
from .query import WrongAnswer
from .results import Sheet, progress

MEMORY = "At maintenance_work_mem = 64MB"
BUILD, COMPACT = "build", "range3d_compact"
PEAK_MB, SECONDS = "peak private memory, MB", "time, s"
SAMPLE_SECONDS = 0.02
BOX = "(0.1,0.1,0.1),(0.3,0.3,0.3)"


def _private_kb(postmaster: int, backend: int) -> int:
    """Sums the anonymous memory of a backend, its parallel workers and any merge worker."""
    total = 0
    for child in Path(f"/proc/{postmaster}/task/{postmaster}/children").read_text().split():
        try:
            title = Path(f"/proc/{child}/cmdline").read_text()
            if int(child) == backend or "parallel worker" in title or "range3d" in title:
                found = re.search(r"RssAnon:\s*(\d+)", Path(f"/proc/{child}/status").read_text())
                total += int(found[1]) if found else 0
        except (FileNotFoundError, ProcessLookupError):
            continue
    return total


def _watch(cluster: Cluster, statement: str) -> dict[str, float]:
    cluster.db.execute("CHECKPOINT")
    with cluster.connect() as db, ThreadPoolExecutor(1) as pool:
        db.execute("SET maintenance_work_mem = '64MB'")
        postmaster, backend, peak = cluster.postmaster_pid(), db.info.backend_pid, 0
        running = pool.submit(timed, db, statement)
        while not running.done():
            peak = max(peak, _private_kb(postmaster, backend))
            time.sleep(SAMPLE_SECONDS)
        return {PEAK_MB: peak / 1024, SECONDS: running.result()}


def _count_in_box(cluster: Cluster, disabled_scans: list[str]) -> int:
    with cluster.db.transaction():
        for scan in disabled_scans:
            cluster.db.execute(f"SET LOCAL enable_{scan} = off")
        return int(value(cluster.db, f"SELECT count(*) FROM spill WHERE p <@ '{BOX}'::bbox3d"))


def size_label(rows: int) -> str:
    return f"{rows:,} rows"


def measure_memory(cluster: Cluster, sheet: Sheet) -> None:
    """Works on a tenth of the sheet's rows, then on all of them."""
    db = cluster.db
    points = "SELECT point3d(random(), random(), random()) AS p FROM generate_series(1, {})"
    for rows in sheet.rows // 10, sheet.rows:
        progress(f"Memory of a build and a compaction: {size_label(rows)}")
        db.execute(f"SELECT setseed(0); CREATE TABLE spill AS {points.format(rows)}")
        db.execute("VACUUM spill")
        figures = {BUILD: _watch(cluster, "CREATE INDEX spill_p ON spill USING range3d (p)")}
        # A few more rows give the compaction a reason to rewrite the rest.
        db.execute(f"INSERT INTO spill {points.format(max(rows // 100, 1))}")
        wait_for_merges(db)
        figures[COMPACT] = _watch(cluster, "SELECT range3d_compact('spill_p')")
        by_index = _count_in_box(cluster, ["seqscan"])
        by_table = _count_in_box(cluster, ["indexscan", "bitmapscan"])
        if by_index != by_table:
            raise WrongAnswer(f"{BOX} holds {by_table} rows, but the index gave {by_index}")
        for operation, measured in figures.items():
            for quantity, figure in measured.items():
                sheet.record(MEMORY, f"{operation}, {quantity}", size_label(rows), figure)
        db.execute("DROP TABLE spill")
