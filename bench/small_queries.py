"""Small 2D queries through pgbench, where planning and the start of a scan weigh most.

One run of pgbench draws range3d's and GiST's statements at random, so both meet the same machine.
"""

import re

from .results import progress
from .trial import Trial

SMALL = "Small 2D queries through pgbench: times GiST's rate"
PROTOCOLS = ("simple", "prepared")
METHODS = ("range3d", "gist")
PARTITIONS = 12
MAX_ROWS = 1_000_000
ROWS_FOUND = 100
SECONDS = 5

# A table's column, its value, and the ends of its queries.
PLACE = "ST_Point(:x, :y, 2992)"
GEOMETRY = ("geometry(Point, 2992)", "ST_Point({}, 2992)", {
    "square": "WHERE g && ST_MakeEnvelope(:x, :y, :x + {side}, :y + {side}, 2992)",
    "radius": f"WHERE ST_DWithin(g, {PLACE}, {{side}} * 0.564)",
    "10 nearest": f"ORDER BY g <-> {PLACE} LIMIT 10"})
POINT = ("point", "point({})", {
    "square": "WHERE g <@ box(point(:x, :y), point(:x + {side}, :y + {side}))",
    "radius": "WHERE g <@ circle(point(:x, :y), {side} * 0.564)",
    "10 nearest": "ORDER BY g <-> point(:x, :y) LIMIT 10"})
TABLES = {"geometry": (GEOMETRY, 1), f"{PARTITIONS} partitions": (GEOMETRY, PARTITIONS),
          "point": (POINT, 1)}


def _create(trial: Trial, kind: str, place: str, partitions: int, rows: int) -> None:
    db = trial.db
    for method in METHODS:
        table = f"by_{method}"
        db.execute(f"CREATE TABLE {table} (id int, g {kind}, note text)"
                   + (" PARTITION BY HASH (id)" if partitions > 1 else ""))
        for number in range(partitions if partitions > 1 else 0):
            db.execute(f"CREATE TABLE {table}_{number} PARTITION OF {table} "
                       f"FOR VALUES WITH (MODULUS {partitions}, REMAINDER {number})")
        db.execute(f"""
            SELECT setseed(0);
            INSERT INTO {table} SELECT id, {place.format('1000 * random(), 1000 * random()')},
                                       md5(id::text) FROM generate_series(1, {rows}) id;
            CREATE INDEX ON {table} USING {method} (g)""")
        db.execute(f"VACUUM ANALYZE {table}")
    db.execute("CHECKPOINT")


def _speed_up(trial: Trial, ending: str, protocol: str) -> float:
    scripts = [f"\\set x random(50, 950)\n\\set y random(50, 950)\n"
               f"SELECT id FROM by_{method} {ending}" for method in METHODS]
    report = trial.cluster.pgbench(scripts, "--no-vacuum", f"--protocol={protocol}",
                                   f"--time={SECONDS}")
    ours, theirs = map(float, re.findall(r" - latency average = ([\d.]+)", report))
    return theirs / ours


def measure_small_queries(trial: Trial) -> None:
    progress("Sending small 2D queries through pgbench")
    rows = min(trial.rows, MAX_ROWS)
    side = 1000 * (ROWS_FOUND / rows) ** 0.5
    trial.db.execute("CREATE EXTENSION IF NOT EXISTS range3d_postgis SCHEMA public CASCADE")
    for table, ((kind, place, queries), partitions) in TABLES.items():
        _create(trial, kind, place, partitions, rows)
        for name, ending in queries.items():
            for protocol in PROTOCOLS:
                trial.sheet.record(SMALL, f"{table}: {name}", protocol,
                                   _speed_up(trial, ending.format(side=side), protocol))
        trial.db.execute("DROP TABLE by_range3d, by_gist")
