"""Space, build time, page reads and page writes of each guarantee, beside the paper's formulas."""

import argparse
import math
import random
import re
import sys

import psycopg

from . import datasets
from .cluster import Cluster, Connection, timed, value
from .explain import explain, pages_of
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

# Points around an empty hollow: anywhere else, or in a thin shell along its walls.
SHELLS = {"hollow": 0.25, "walls": 0.01}
ORDINARY_BOXES = 10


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


def _read(db: Connection, box: str) -> tuple[int, int]:
    """Index pages and matches. The index's own count of rows includes near misses."""
    heap_scan = explain(db, f"SELECT p FROM points WHERE p <@ '{box}'::bbox3d",
                        "ANALYZE", "BUFFERS")["Plan"]
    return pages_of(heap_scan["Plans"][0]), heap_scan["Actual Rows"]


def _worst_read(db: Connection, setting: str, rows: int, shell: float) -> str:
    """The reads of the grazing box with the greatest ratio to log_B^2 N + k/B, and that ratio."""
    reads = [_read(db, _hollow_box(setting, shell * 2 ** -halvings)) for halvings in range(3, 15)]
    ratio, pages = max((pages / (math.log(rows, BLOCK) ** 2 + matches / BLOCK), pages)
                       for pages, matches in reads)
    return f"{pages} ({ratio:.0f})"


def _around_hollow(setting: str, shell: float) -> str:
    """Takes its count of rows as POINTS do."""
    low = 0.25 - shell
    axes = [f"{low} + {(0.75 + shell if axis in TWO_SIDED[setting] else 1) - low} * random()"
            for axis in "xyz"]
    return (f"SELECT p FROM (SELECT point3d({', '.join(axes)}) AS p "
            "FROM (SELECT generate_series(1, 2000000000)) endless) candidates "
            f"WHERE NOT p <@ '{_hollow_box(setting, 0)}'::bbox3d LIMIT {{}}")


def _reads_row(db: Connection, setting: str, rows: int) -> list[str]:
    row = [setting]
    for shell in SHELLS.values():
        _load(db, _around_hollow(setting, shell), rows)
        for layout in "none", setting:
            db.execute(_create_index(layout))
            row.append(_worst_read(db, setting, rows, shell))
            db.execute("DROP INDEX points_p")
    return row


def _ordinary_ratio(db: Connection, setting: str, rows: int) -> float:
    """Pages over the default layout's, for the worst of the shapes and sizes of box."""
    _load(db, POINTS["uniform"], rows)
    chance = random.Random(0)
    groups = [[_ordinary_box(setting, thin, matches / rows, chance) for _ in range(ORDINARY_BOXES)]
              for thin in ("x", "y", "z", "xy", "xz", "yz", "xyz") for matches in (100, 10_000)]
    pages = []
    for layout in "none", setting:
        db.execute(_create_index(layout))
        pages.append([sum(_read(db, box)[0] for box in group) for group in groups])
        db.execute("DROP INDEX points_p")
    return max(guaranteed / default for default, guaranteed in zip(pages[0], pages[1]))


def _ordinary_box(setting: str, thin: str, share: float, chance: random.Random) -> str:
    sides = [min(1, share) ** (1 / len(thin)) if axis in thin else 1 for axis in "xyz"]
    low = [(1 - side) * (chance.random() if axis in TWO_SIDED[setting] else 1)
           for axis, side in zip("xyz", sides)]
    high = [start + side for start, side in zip(low, sides)]
    return f"({','.join(map(str, low))}),({','.join(map(str, high))})"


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
    parser.add_argument("--reads-only", action="store_true", help="only the table of page reads")
    options = parser.parse_args()

    db = Cluster({"fsync": "off", "range3d.background_merge": "off", "enable_seqscan": "off",
                  "enable_indexscan": "off", "max_parallel_maintenance_workers": "0"}).db
    space, reads, writes = [], [], []
    for setting in options.settings:
        progress(f"guarantee = {setting}")
        if setting != "none":
            reads.append([*_reads_row(db, setting, options.rows),
                          cell(_ordinary_ratio(db, setting, options.rows))])
        if not options.reads_only:
            space += [_space_row(db, setting, name, options.rows) for name in POINTS]
            writes.append(_writes_row(db, setting, options.rows))

    print(f"{options.rows:,} rows, B = {BLOCK}")
    columns = [f"{data}, {layout}" for data in SHELLS for layout in ("default", "guarantee")]
    for header, lines in (
            (["Worst reads (over the bound)", *columns, "Ordinary boxes, over default"], reads),
            (["Setting", "Data", "Build, s", "MB", "Predicted MB", "Bytes a row", "Pages / (N/B)",
              "Paper"], space),
            (["Setting", "Page writes an insert", "Paper"], writes)):
        if lines:
            print("", table(header, lines), sep="\n")


if __name__ == "__main__":
    try:
        main()
    except psycopg.Error as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(130)
