"""Space, build time, page reads and page writes of each guarantee, beside the paper's formulas."""

import argparse
import math
import re
import sys

import psycopg

from . import datasets
from .cluster import Cluster, Connection, timed, value
from .report import cell, table
from .results import progress

BLOCK = 340
PAGE_BYTES = 8192
SETTINGS = ["none", "dominance", "four_sided", "five_sided", "box"]

# Axes that the setting bounds on both sides.
TWO_SIDED = {"none": "", "dominance": "", "four_sided": "z", "five_sided": "xz", "box": "xyz"}

POINTS = {
    "uniform": "SELECT point3d(random(), random(), random()) AS p FROM generate_series(1, {})",
    "tilted plane": "SELECT point3d(x, y, 1.5 - x - y) AS p "
                    "FROM (SELECT random() x, random() y FROM generate_series(1, {})) plane",
}


def _paper(setting: str, rows: int) -> tuple[float, float]:
    """Copies of the data and page writes an update, with every hidden constant taken as 1."""
    log_n, log_b = math.log2(rows), math.log2(BLOCK)
    return {
        "dominance": (log_n, (log_n / log_b) ** 2),
        "four_sided": (log_n * log_b, log_n ** 2 / log_b),
        "five_sided": (log_n * log_b ** 2, log_n ** 2),
        "box": (log_n ** 2 * log_b ** 2, log_n ** 3),
    }[setting]


def _create_index(setting: str, limit_mb: int = 1_000_000) -> str:
    return ("CREATE INDEX points_p ON points USING range3d (p) "
            f"WITH (guarantee = {setting}, guarantee_limit_mb = {limit_mb})")


def _predicted_mb(db: Connection, setting: str) -> float:
    try:
        with db.transaction(force_rollback=True):
            db.execute(_create_index(setting, limit_mb=1))
    except psycopg.errors.ProgramLimitExceeded as error:
        return float(re.findall(r"(\d+) MB", error.diag.message_detail or "")[0])
    return 1


def _load(db: Connection, points: str, rows: int) -> None:
    db.execute("DROP TABLE IF EXISTS points; SELECT setseed(0); "
               f"CREATE TABLE points AS {points.format(rows)}")
    db.execute("VACUUM ANALYZE points")


def _space_row(db: Connection, setting: str, name: str, rows: int) -> list[str]:
    _load(db, POINTS[name], rows)
    predicted = None if setting == "none" else _predicted_mb(db, setting)
    seconds = timed(db, _create_index(setting))
    size = value(db, "SELECT pg_relation_size('points_p')")
    paper = None if setting == "none" else _paper(setting, rows)[0]
    return [setting, name, *map(cell, [seconds, size / 2**20, predicted, size / rows,
                                       size / PAGE_BYTES / (rows / BLOCK), paper])]


def _hollow_box(setting: str, margin: float) -> str:
    high = [0.75 + margin if axis in TWO_SIDED[setting] else math.inf for axis in "xyz"]
    return f"({','.join([str(0.25 - margin)] * 3)}),({','.join(map(str, high))})"


def _worst_read(db: Connection, setting: str, rows: int) -> tuple[float, int]:
    """The greatest ratio of page reads to log_B^2 N + k/B, and the reads of that query."""
    worst = (0.0, 0)
    for halvings in range(5, 15):
        plan = value(db, "EXPLAIN (ANALYZE, BUFFERS, FORMAT JSON) SELECT p FROM points "
                     f"WHERE p <@ '{_hollow_box(setting, 2 ** -halvings)}'::bbox3d")
        scan = plan[0]["Plan"]["Plans"][0]
        reads = scan["Shared Hit Blocks"] + scan["Shared Read Blocks"]
        bound = math.log(rows, BLOCK) ** 2 + scan["Actual Rows"] / BLOCK
        worst = max(worst, (reads / bound, reads))
    return worst


def _reads_row(db: Connection, setting: str, rows: int) -> list[str]:
    _load(db, f"SELECT p FROM ({POINTS['uniform'].format(2 * rows)}) uniform "
              f"WHERE NOT p <@ '{_hollow_box(setting, 0)}'::bbox3d LIMIT {{}}", rows)
    row = [setting]
    for create in (_create_index("none").replace("WITH (", "WITH (depth = 0, "),
                   _create_index("none"), _create_index(setting)):
        db.execute(create)
        ratio, reads = _worst_read(db, setting, rows)
        row.append(f"{ratio:.1f} ({reads})")
        db.execute("DROP INDEX points_p")
    return row


def _writes_row(db: Connection, setting: str, rows: int) -> list[str]:
    """Merges write each page of a run once, so the runs that appear add up to the writes."""
    _load(db, POINTS["uniform"], 0)
    db.execute(_create_index(setting))
    pages: dict[int, int] = {}
    batch = 2000  # less than a buffer, so that no run comes and goes unseen
    for _ in range(rows // batch):
        db.execute(f"INSERT INTO points {POINTS['uniform'].format(batch)}")
        for run, count in db.execute("SELECT run, pages FROM range3d_info('points_p')"):
            pages[run] = count
    paper = None if setting == "none" else _paper(setting, rows)[1]
    return [setting, cell(sum(pages.values()) / rows), cell(paper)]


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/guarantee.sh", description=__doc__)
    parser.add_argument("--rows", type=datasets.row_count, default=300_000,
                        help="how many points to generate (default 300k)")
    parser.add_argument("--settings", nargs="+", choices=SETTINGS, default=SETTINGS)
    options = parser.parse_args()

    db = Cluster({"fsync": "off", "range3d.background_merge": "off", "enable_seqscan": "off",
                  "enable_indexscan": "off", "max_parallel_maintenance_workers": "0"}).db
    space, reads, writes = [], [], []
    for setting in options.settings:
        progress(f"guarantee = {setting}")
        space += [_space_row(db, setting, name, options.rows) for name in POINTS]
        if setting != "none":
            reads.append(_reads_row(db, setting, options.rows))
        writes.append(_writes_row(db, setting, options.rows))

    print(f"{options.rows:,} rows, B = {BLOCK}\n")
    print(table(["Setting", "Data", "Build, s", "MB", "Predicted MB", "Bytes a row",
                 "Pages / (N/B)", "Paper"], space), end="\n\n")
    print(table(["Worst reads / bound (reads)", "depth 0", "depth 2", "guarantee"], reads),
          end="\n\n")
    print(table(["Setting", "Page writes an insert", "Paper"], writes))


if __name__ == "__main__":
    try:
        main()
    except psycopg.Error as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(130)
