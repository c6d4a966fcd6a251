"""Indexes under constant change: joins into a growing table, updates, deletes and partitions."""

from dataclasses import dataclass
from typing import Iterator

from . import tables
from .cluster import Connection, timed, value, wait_for_merges
from .contenders import CUBE_GIST, RANGE3D
from .explain import explain, pages_of
from .query import WrongAnswer
from .results import Sheet, progress
from .trial import Trial

JOIN = "A radius join into a table filled by INSERT, over a fresh build's time"
HOT_ROW = "One row updated through the index, µs an update"
MOVING = "Objects moved 20 times each, before VACUUM: µs a box"
DELETED = "A query over deleted rows, pages"
PARTITIONS = "Ten nearest over partitions of 4,000 rows, ms"

# The sizes of all tables are for this many rows of data, and shrink with fewer.
FULL_SIZE = 1_000_000
SITES = 20_000
MOMENTS = 10
NEIGHBOURS = (1, 10)
ROUNDS = 7


@dataclass(frozen=True)
class _PlaneIndex:
    label: str
    definition: str
    at_origin: str
    in_corner: str


_ON_COLUMNS = ("x = 0 AND y = 0", "x < 0.1 AND y < 0.5")
PLANE_INDEXES = [
    _PlaneIndex(RANGE3D.label, "range3d (x, y)", *_ON_COLUMNS),
    _PlaneIndex("B-tree", "btree (x, y)", *_ON_COLUMNS),
    _PlaneIndex("GiST", "gist (point(x, y))", "point(x, y) ~= point(0, 0)",
                "point(x, y) <@ box '(0,0),(0.1,0.5)'"),
]


def _scaled(sheet: Sheet, count: int) -> int:
    return max(1, count * min(sheet.rows, FULL_SIZE) // FULL_SIZE)


def _best_times(db: Connection, *queries: str) -> list[float]:
    """Takes turns, so that a busy moment falls on all."""
    rounds = [[timed(db, query) for query in queries] for _ in range(ROUNDS)]
    return [min(times) for times in zip(*rounds)]


def _join_ratios(db: Connection) -> Iterator[tuple[str, float]]:
    db.execute("DROP TABLE IF EXISTS fresh; CREATE TABLE fresh AS TABLE grown; "
               "CREATE INDEX ON fresh USING range3d (p)")
    db.execute("VACUUM (ANALYZE, INDEX_CLEANUP OFF) fresh, grown")
    for count in NEIGHBOURS:
        radius = value(db, f"""
            SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY (
                SELECT f.p <-> s.p FROM fresh f ORDER BY 1 OFFSET {count - 1} LIMIT 1))
            FROM (TABLE sites LIMIT 200) s""")
        joins = [f"SELECT sum(t.id) FROM sites s JOIN {table} t "
                 f"ON point3d_dwithin(t.p, s.p, {radius})"
                 for table in ("grown", "fresh")]
        if value(db, joins[0]) != value(db, joins[1]):
            raise WrongAnswer(f"a join within {radius} differs from that with a fresh index")
        grown, fresh = _best_times(db, *joins)
        yield f"{count} a probe", grown / fresh


def _measure_join(trial: Trial) -> None:
    db = trial.db
    db.execute(f"CREATE TABLE sites AS "
               f"{tables.select_source(RANGE3D, trial.rows, trial.rows + SITES)}; ANALYZE sites; "
               f"CREATE TABLE grown AS {tables.select_source(RANGE3D, 0, 0)}; "
               "CREATE INDEX ON grown USING range3d (p)")
    stops = [trial.rows * moment // MOMENTS for moment in range(MOMENTS // 2, MOMENTS + 1)]
    for start, stop in zip([0, *stops], stops):
        db.execute(f"INSERT INTO grown {tables.select_source(RANGE3D, start, stop)}")
        wait_for_merges(db)
        for column, ratio in _join_ratios(db):
            trial.sheet.record(JOIN, f"{stop:,} rows", column, ratio)
    db.execute("VACUUM grown")
    for column, ratio in _join_ratios(db):
        trial.sheet.record(JOIN, "after VACUUM", column, ratio)
    db.execute("DROP TABLE sites, grown, fresh")


def _create_plane(db: Connection, sheet: Sheet, index: _PlaneIndex) -> None:
    db.execute("DROP TABLE IF EXISTS plane; SELECT setseed(0); CREATE TABLE plane AS "
               "SELECT random() x, random() y, 0 n "
               f"FROM generate_series(1, {_scaled(sheet, 300_000)}) "
               f"UNION ALL VALUES (0, 0, 0); CREATE INDEX ON plane USING {index.definition}; "
               "CREATE INDEX ON plane (n)")
    db.execute("VACUUM ANALYZE plane")


def _measure_dead_rows(db: Connection, sheet: Sheet, index: _PlaneIndex) -> None:
    _create_plane(db, sheet, index)
    count = _scaled(sheet, 5000)
    updates = f"""DO $$ BEGIN FOR i IN 1..{count} LOOP
        UPDATE plane SET n = n + 1 WHERE {index.at_origin}; COMMIT; END LOOP; END $$"""
    for batch in range(1, 9):
        micros = timed(db, updates) * 1e6 / count
        if batch in (1, 2, 4, 8):
            sheet.record(HOT_ROW, f"up to {count * batch:,}", index.label, micros)

    _create_plane(db, sheet, index)
    db.execute(f"DELETE FROM plane WHERE {index.in_corner}; "
               "SET enable_bitmapscan = off; SET enable_seqscan = off")
    for line in "first time", "second time":
        plan = explain(db, f"SELECT n FROM plane WHERE {index.in_corner} LIMIT 1000",
                       "ANALYZE", "BUFFERS")["Plan"]
        sheet.record(DELETED, line, index.label, pages_of(plan))
    db.execute("RESET enable_bitmapscan; RESET enable_seqscan")


def _measure_moving_objects(db: Connection, sheet: Sheet) -> None:
    boxes = _scaled(sheet, 500)
    db.execute("SELECT setseed(0); CREATE TABLE corners AS SELECT x0, y0, z0, x0 + 0.1 x1, "
               "y0 + 0.1 y1, z0 + 0.1 z1 FROM (SELECT 0.9 * random() x0, 0.9 * random() y0, "
               f"0.9 * random() z0 FROM generate_series(1, {boxes})) low")
    loops = []
    for contender in RANGE3D, CUBE_GIST:
        table, point = f"moving_{contender.name}", contender.columns.removesuffix(" AS p")
        db.execute(f"SELECT setseed(0.5); CREATE TABLE {table} AS SELECT *, {contender.columns} "
                   "FROM (SELECT id, random() x, random() y, random() z "
                   f"FROM generate_series(1, {_scaled(sheet, 20_000)}) id) places; "
                   f"CREATE INDEX ON {table} USING {contender.indexes[0]}")
        for _ in range(20):
            steps = ", ".join(f"{axis} + (random() - 0.5) / 50 {axis}" for axis in "xyz")
            db.execute(f"UPDATE {table} t SET (x, y, z, p) = "
                       f"(SELECT *, {point} FROM (SELECT {steps}) moved)")
        wait_for_merges(db)
        db.execute(f"ANALYZE {table}")
        loops.append(f"""DO $$ DECLARE b record; BEGIN
            FOR b IN SELECT {contender.box} AS box FROM corners LOOP
                PERFORM sum(id) FROM {table} WHERE p <@ b.box; END LOOP; END $$""")
    for line, setting in (("the planner's choice", "RESET enable_indexscan"),
                          ("bitmap scans", "SET enable_indexscan = off"),
                          ("index scans", "RESET enable_indexscan; SET enable_bitmapscan = off")):
        db.execute(setting)
        for contender, seconds in zip((RANGE3D, CUBE_GIST), _best_times(db, *loops)):
            sheet.record(MOVING, line, contender.label, seconds * 1e6 / boxes)
    db.execute("RESET enable_bitmapscan; DROP TABLE corners, moving_range3d, moving_cube")


def _measure_partitions(db: Connection, sheet: Sheet) -> None:
    db.execute("CREATE TABLE parts (k int, p point3d) PARTITION BY LIST (k)")
    count = _scaled(sheet, 200)
    for k in range(count):
        db.execute(f"CREATE TABLE parts_{k} PARTITION OF parts FOR VALUES IN ({k})")
    db.execute("CREATE INDEX parts_p ON parts USING range3d (p); "
               f"INSERT INTO parts SELECT i % {count}, point3d(random(), random(), random()) "
               f"FROM generate_series(1, {4000 * count}) i")
    for line, step in (
            ("as inserted", "VACUUM (ANALYZE, INDEX_CLEANUP OFF) parts"),
            ("after VACUUM", "VACUUM parts"),
            ("compacted",
             "SELECT range3d_compact(relid) FROM pg_partition_tree('parts_p') WHERE isleaf")):
        db.execute(step)
        sheet.record(PARTITIONS, line, RANGE3D.label, min(
            explain(db, "SELECT k FROM parts ORDER BY p <-> '(0.5,0.5,0.5)' LIMIT 10",
                    "ANALYZE", "TIMING OFF")["Execution Time"]
            for _ in range(3 * ROUNDS)))
    db.execute("DROP TABLE parts")


def measure_live(trial: Trial) -> None:
    """Only the join uses the data set."""
    db = trial.db
    db.execute("CREATE EXTENSION IF NOT EXISTS cube SCHEMA public; "
               "SET work_mem = '4MB'; SET synchronous_commit = off")
    progress("Joining into a growing table")
    _measure_join(trial)
    progress("Updating and deleting")
    for index in PLANE_INDEXES:
        _measure_dead_rows(db, trial.sheet, index)
    _measure_moving_objects(db, trial.sheet)
    _measure_partitions(db, trial.sheet)
    db.execute("DROP TABLE plane; RESET work_mem; RESET synchronous_commit")
