"""Whether adding range3d beside GiST, or dropping GiST then, makes an everyday query worse.

Tables, indexes and queries are drawn from RANGE3D_SEED, and run at PostgreSQL's default settings.
Pages, plans and answers are the same on every machine, so a fault in those fails the run. Times are
only reported.
"""

import os
import random
from dataclasses import dataclass
from typing import Any, Iterator, NamedTuple

from .cluster import Connection, timed
from .explain import explain, nodes_of, pages_of
from .query import WrongAnswer
from .regions import DEFAULTS
from .results import progress
from .trial import Trial

SUMMARY = "Beside GiST: drawn queries"
SLOWEST = "Beside GiST: the slowest, times GiST's time"
GIST, BOTH, ALONE = "GiST alone", "both", "range3d alone"

MAX_RATIO = 1.5
SPARE_PAGES = 40  # for each search of a table or partition, which must read its recent inserts
SPARE_SECONDS = 0.0003
MAX_ROWS = 200_000
SMALL_ROWS = 2000
PARTITIONS = 4
SEARCHES_OF_JOIN = 20

# Each makes a place in the unit square of the numbers u and v, which are drawn for each row.
PLACES = {
    "uniform": "u, v",
    "clustered": "(id % 7 + 1) / 8.0 + (u - 0.5) ^ 3 / 2, (id % 5 + 1) / 6.0 + (v - 0.5) ^ 3 / 2",
    "duplicated": "round(u * 9) / 9, round(v * 9) / 9"}

# The column's type, its value for a place, and whether n-D GiST is there too.
CONTENTS = {
    "points": ("geometry(Point, 2992)", "ST_Point({}, 2992)", False),
    "untyped": ("geometry", "ST_Point({}, 2992)", False),
    "EMPTY": ("geometry(Point, 2992)",
              "CASE WHEN id % 5 = 0 THEN 'SRID=2992;POINT EMPTY' ELSE ST_Point({}, 2992) END",
              False),
    "shapes": ("geometry(Geometry, 2992)",
               "CASE WHEN id % 200 = 0 THEN ST_Buffer(ST_Point({0}, 2992), 0.001, 40) "
               "ELSE ST_Point({0}, 2992) END", False),
    "Z": ("geometry(PointZ, 2992)", "ST_PointZ({}, random(), 2992)", True),
    "M": ("geometry(PointM, 2992)", "ST_PointM({}, random(), 2992)", True),
    "geography": ("geography(Point, 4326)", "ST_Point({}, 4326)::geography", False),
    "point": ("point", "point({})", False)}
METRES_PER_DEGREE = 111_000


@dataclass(frozen=True)
class Table:
    places: str
    contents: str
    rows: int
    partitions: int
    columns: str  # of range3d's index

    def __str__(self) -> str:
        parted = f" in {self.partitions} partitions" if self.partitions > 1 else ""
        return f"{self.rows:,} {self.places} {self.contents}{parted} ({self.columns})"

    @property
    def is_geometry(self) -> bool:
        return CONTENTS[self.contents][0].startswith("geometry")

    def point(self, place: str) -> str:
        return CONTENTS["points" if self.is_geometry else self.contents][1].format(place)

    def near(self, point: str, reach: float) -> str:
        if self.contents == "point":
            return f"g <@ circle({point}, {reach})"
        return f"ST_DWithin(g, {point}, {reach * (1 if self.is_geometry else METRES_PER_DEGREE)})"

    def square(self, x: float, y: float, reach: float) -> str:
        corners = f"{x - reach}, {y - reach}", f"{x + reach}, {y + reach}"
        if self.contents == "point":
            return f"box(point({corners[0]}), point({corners[1]}))"
        return (f"ST_MakeEnvelope({', '.join(corners)}, "
                + ("2992)" if self.is_geometry else "4326)::geography"))

    def needs_gist_for(self, query: str) -> bool:
        """The manual's list of what only GiST does well."""
        lacks_axis = self.contents == "M" or (self.contents == "Z" and self.columns != "g")
        return self.contents == "shapes" or (lacks_axis and query.startswith("3D"))


class Outcome(NamedTuple):
    answer: list[tuple[Any, ...]]
    pages: int
    is_costly: bool  # to start, with workers or the JIT
    seconds: float


def _tables(draw: random.Random, rows: int) -> Iterator[Table]:
    for contents in [*CONTENTS, *CONTENTS]:
        yield Table(draw.choice(list(PLACES)), contents, draw.choice([rows, rows, SMALL_ROWS]),
                    draw.choice([1, 1, PARTITIONS]), draw.choice(["g", "g", "g, day"]))


def _create(db: Connection, table: Table) -> None:
    """A twentieth of the rows come after the indexes."""
    kind, value, has_nd = CONTENTS[table.contents]
    is_parted = table.partitions > 1
    db.execute(f"CREATE TABLE drawn (id int, day int, g {kind}, note text)"
               + (" PARTITION BY HASH (id)" if is_parted else ""))
    for number in range(table.partitions if is_parted else 0):
        db.execute(f"CREATE TABLE drawn_{number} PARTITION OF drawn "
                   f"FOR VALUES WITH (MODULUS {table.partitions}, REMAINDER {number})")
    insert = (f"INSERT INTO drawn SELECT id, id * 100 / {table.rows}, "
              f"{value.format(PLACES[table.places])}, md5(id::text) FROM "
              "(SELECT id, random() u, random() v FROM generate_series({}, {}) id) numbers")
    db.execute(insert.format(1, table.rows * 19 // 20))
    db.execute(f"""ALTER TABLE drawn ADD PRIMARY KEY (id);
                   CREATE INDEX old ON drawn USING gist (g);
                   CREATE INDEX new ON drawn USING range3d ({table.columns})""")
    if has_nd:
        db.execute("CREATE INDEX old_nd ON drawn USING gist (g gist_geometry_ops_nd)")
    db.execute(insert.format(table.rows * 19 // 20 + 1, table.rows))
    db.execute(f"""CREATE TABLE sites AS SELECT {table.point("random(), random()")} AS site
                   FROM generate_series(1, {SEARCHES_OF_JOIN})""")
    # Every row is in the sample, so that the estimates are the same in each run.
    db.execute("ALTER TABLE drawn ALTER note SET STATISTICS 700")
    db.execute("VACUUM (ANALYZE, INDEX_CLEANUP OFF) drawn, sites")


def _queries(draw: random.Random, table: Table) -> Iterator[tuple[str, str]]:
    x, y = draw.uniform(0.2, 0.8), draw.uniform(0.2, 0.8)
    point = table.point(f"{x}, {y}")
    sums = "SELECT count(*), sum(id) FROM drawn WHERE"
    distance = f"g <-> {point}" if table.contents == "point" else f"ST_Distance(g, {point})"
    for share in 0.002, 0.03:
        reach = share ** 0.5 / 2
        square = table.square(x, y, reach)
        in_square = f"g {'<@' if table.contents == 'point' else '&&'} {square}"
        radius = table.near(point, reach)
        queries = {
            "square": f"{sums} {in_square}",
            "radius on some days": f"{sums} {radius} AND day BETWEEN 40 AND 49",
            "radius by distance":
                f"SELECT {distance} FROM drawn WHERE {radius} ORDER BY 1 LIMIT 20",
            "radius on few ids": f"{sums} {radius} AND id BETWEEN 500 AND 540",
            "square by id": f"SELECT id FROM drawn WHERE {in_square} ORDER BY id LIMIT 20",
            "two radii": f"{sums} {radius} OR {table.near(table.point(f'{y}, {x}'), reach)}"}
        if table.contents != "point":
            queries["square and polygon"] = f"{sums} {in_square} AND ST_Intersects(g, {square})"
        if table.is_geometry:
            queries["count in a polygon"] = (
                f"SELECT count(*) FROM drawn WHERE ST_Within(g, ST_Buffer({point}, {reach}))")
        for name, query in queries.items():
            yield f"{name}, {share:.1%}", query
    yield "nearest", f"SELECT g <-> {point} FROM drawn ORDER BY 1 LIMIT 10"
    yield "join by radius", f"SELECT sum(id) FROM sites JOIN drawn ON {table.near('site', 0.01)}"
    yield "join by nearest", ("SELECT sum(d::numeric) FROM sites, "
                              "LATERAL (SELECT g <-> site AS d FROM drawn ORDER BY 1 LIMIT 1) n")
    if CONTENTS[table.contents][2]:
        corner = f"ST_Point{table.contents}({{}}, 2992)"
        yield "3D slab", (f"{sums} g &&& ST_MakeLine({corner.format('0, 0, 0.5')}, "
                          f"{corner.format('1, 1, 0.502')})")
        yield "3D nearest", (f"SELECT g <<->> {corner.format(f'{x}, {y}, 0.5')} FROM drawn "
                             "ORDER BY 1 LIMIT 10")


def _run(db: Connection, query: str) -> Outcome:
    root = explain(db, query, "ANALYZE", "BUFFERS", "TIMING OFF")
    has_workers = any("Gather" in node["Node Type"] for node in nodes_of(root["Plan"]))
    return Outcome(db.execute(query).fetchall(), pages_of(root["Plan"]),
                   has_workers or "JIT" in root, min(timed(db, query) for _ in range(3)))


def _show_indexes(db: Connection, side: str) -> None:
    """The planner ignores an index that is not valid, and is told when its row changes."""
    db.execute("""
        UPDATE pg_index SET indisvalid = amname <> %s
        FROM pg_class c JOIN pg_am am ON am.oid = relam
        WHERE c.oid = indexrelid AND indrelid::regclass::text LIKE 'drawn%%'""",
               [{GIST: "range3d", BOTH: "", ALONE: "gist"}[side]])


def _fault(table: Table, name: str, old: Outcome, new: Outcome) -> str:
    searches = table.partitions * (SEARCHES_OF_JOIN if name.startswith("join") else 1)
    if new.pages > MAX_RATIO * old.pages + SPARE_PAGES * searches:
        return f"{new.pages} pages for {old.pages}"
    return "workers or JIT" if new.is_costly and not old.is_costly else ""


def measure_rivals(trial: Trial) -> None:
    db, draw = trial.db, random.Random(os.environ.get("RANGE3D_SEED", "0"))
    db.execute("CREATE EXTENSION IF NOT EXISTS range3d_postgis SCHEMA public CASCADE")
    db.execute(f"{DEFAULTS}; SELECT setseed({draw.random()})")
    ratios: dict[str, dict[str, float]] = {BOTH: {}, ALONE: {}}
    faults = []
    for table in _tables(draw, min(trial.rows, MAX_ROWS)):
        progress(f"Beside GiST: {table}")
        _create(db, table)
        queries = dict(_queries(draw, table))
        outcomes = {}
        for side in GIST, BOTH, ALONE:
            _show_indexes(db, side)
            outcomes[side] = {name: _run(db, query) for name, query in queries.items()}
        db.execute("DROP TABLE drawn, sites")
        for side in BOTH, ALONE:
            for name, new in outcomes[side].items():
                old, place = outcomes[GIST][name], f"{table}: {name}"
                if new.answer != old.answer:
                    faults.append(f"{place}, {side}: another answer")
                if side == BOTH or not table.needs_gist_for(name):
                    ratios[side][place] = max(0, new.seconds - SPARE_SECONDS) / old.seconds
                    if fault := _fault(table, name, old, new):
                        faults.append(f"{place}, {side}: {fault}")
    db.execute("RESET ALL")
    for side, by_query in ratios.items():
        trial.sheet.record(SUMMARY, "queries", side, len(by_query))
        trial.sheet.record(SUMMARY, f"over {MAX_RATIO} times GiST's time", side,
                           sum(ratio > MAX_RATIO for ratio in by_query.values()))
        for place in sorted(by_query, key=by_query.__getitem__, reverse=True)[:8]:
            trial.sheet.record(SLOWEST, place, side, by_query[place])
    if faults:
        raise WrongAnswer("; ".join(faults))
