"""Whether the planner, at PostgreSQL's default settings, picks a plan near the fastest.

The same is measured with GiST in range3d's place, as PostgreSQL's own costs cause misses too.
"""

from typing import Iterator

import numpy as np
import psycopg

from .cluster import Connection, timed
from .contenders import RANGE3D
from .explain import explain
from .results import progress
from .trial import Trial

PLANS = "The chosen plan's time over the fastest's"
WITHIN = "queries within 2 times, %"

DEFAULTS = {"work_mem": "4MB", "jit": "on", "max_parallel_workers_per_gather": "2"}
SHARES = (0, 0.0001, 0.002, 0.03, 0.15, 0.5)
SITES = (30, 3000)

# Each table's columns beside id, its indexes, and its condition. The time grows with the id.
PLAIN = "x BETWEEN {x0} AND {x1} AND y BETWEEN {y0} AND {y1}"
IN_BOX = "p <@ '({x0},{y0},-Inf),({x1},{y1},Inf)'"
TABLES = {
    "points": ("point3d(x, y, z) AS p", ["range3d (p)"], IN_BOX),
    "clustered": ("point3d(x, y, z) AS p", ["range3d (p)"], IN_BOX),
    "rivalled": ("x, y, z", ["range3d (x, y, z)", "btree (x)"], PLAIN),
    "timed": ("x, y, id AS at", ["range3d (x, y, at)", "btree (at)"],
              PLAIN + " AND at BETWEEN {start} AND {stop}"),
    "geometries": ("ST_MakePoint(x, y) AS p", ["range3d (p)"],
                   "p && ST_MakeEnvelope({x0}, {y0}, {x1}, {y1})"),
}
IN_PLANE = ("point(x, y) AS p", ["gist (p)"], "p <@ box '({x0},{y0}),({x1},{y1})'")
GIST_TABLES = {
    table: IN_PLANE if condition == IN_BOX
    else (columns, [index.replace("range3d", "gist") for index in indexes], condition)
    for table, (columns, indexes, condition) in TABLES.items()}
Tables = dict[str, tuple[str, list[str], str]]

ALL_TABLES = ", ".join(["names", *TABLES, *(f"sites_{count}" for count in SITES)])
QUERIES = {
    "sum": "SELECT sum(id) FROM {table} WHERE {condition}",
    "ORDER BY id LIMIT": "SELECT * FROM {table} WHERE {condition} ORDER BY id LIMIT 20",
    "join by id": "SELECT max(name) FROM {table} JOIN names USING (id) WHERE {condition}",
}
RIVAL_SETTINGS = ["", "enable_seqscan", "enable_bitmapscan enable_seqscan", "enable_indexscan",
                  "enable_indexscan enable_seqscan", "enable_indexscan enable_bitmapscan",
                  "enable_sort", "enable_nestloop", "enable_hashjoin enable_mergejoin"]


def _create_tables(trial: Trial, tables: Tables) -> None:
    db, source = trial.db, f"FROM source WHERE id < {trial.rows}"
    db.execute(f"CREATE TABLE names AS SELECT id, md5(id::text) AS name {source}")
    for table, (columns, indexes, _) in tables.items():
        db.execute(f"CREATE TABLE {table} AS SELECT id, {columns} {source}")
        for number, index in enumerate(indexes):
            db.execute(f"CREATE INDEX {table}_{number} ON {table} USING {index}")
    db.execute("CLUSTER clustered USING clustered_0")
    for table in "names", *tables:
        db.execute(f"ALTER TABLE {table} ADD PRIMARY KEY (id)")
    for count in SITES:
        db.execute(f"CREATE TABLE sites_{count} AS SELECT p AS site FROM points "
                   f"ORDER BY md5(id::text) LIMIT {count}")
    db.execute(f"VACUUM ANALYZE {ALL_TABLES}")


def _boxes(trial: Trial) -> Iterator[tuple[float, dict[str, float]]]:
    """Squares of about each share of the rows. The empty one lies within the data's extent."""
    plane, random = trial.dataset.points[:, :2], np.random.default_rng(1)
    extent = np.maximum(np.ptp(plane, axis=0), 1e-9)
    for share in SHARES:
        centre = (plane[random.integers(len(plane))] if share
                  else random.uniform(plane.min(axis=0), plane.max(axis=0)))
        distances = (np.abs(plane - centre) / extent).max(axis=1)
        half = extent * (np.quantile(distances, share) if share else distances.min() / 2)
        start = int(random.integers(trial.rows))
        yield share, dict(zip(["x0", "y0", "x1", "y1", "start", "stop"],
                              [*(centre - half).tolist(), *(centre + half).tolist(),
                               start, start + trial.rows // 10]))


def _queries(trial: Trial, tables: Tables) -> Iterator[tuple[str, str, str]]:
    """The table, a name and the text."""
    for share, box in _boxes(trial):
        for table, (_, _, condition) in tables.items():
            for name, query in QUERIES.items():
                yield table, f"{name}, {share:.2%}", query.format(
                    table=table, condition=condition.format(**box))
    radius = float(np.ptp(trial.dataset.points, axis=0).max()) / 500
    for count in SITES if tables is TABLES else []:
        for condition in f"point3d_dwithin(site, p, {radius})", f"p <-> site < {radius}":
            yield "points", f"{count} sites, {condition.split(str(radius))[0]}", (
                f"SELECT max(name) FROM sites_{count} JOIN points ON {condition} "
                "JOIN names USING (id)")


def _best_time(db: Connection, query: str, limit: float) -> float:
    """Gives up on a plan that takes longer than the limit, in seconds."""
    try:
        with db.transaction(force_rollback=True):
            db.execute(f"SET LOCAL statement_timeout = {int(1000 * limit) + 20}")
            first = timed(db, query)
            best = min(first, *(timed(db, query) for _ in range(4 if first < 0.02 else 1)))
            db.execute("SET LOCAL statement_timeout = 0")
        return best
    except psycopg.errors.QueryCanceled:
        return float("inf")


def _regret(db: Connection, table: str, query: str) -> float:
    """Tries every other plan that a setting, or hiding one index, brings about."""
    times: dict[str, float] = {}
    indexes = [f"{table}_{number}" for number in range(len(TABLES[table][1]))]
    for hidden in "", *indexes, f"{table}_pkey":
        for settings in RIVAL_SETTINGS:
            with db.transaction(force_rollback=True):
                if hidden:
                    db.execute(f"DROP INDEX {hidden}" if hidden in indexes
                               else f"ALTER TABLE {table} DROP CONSTRAINT {hidden}")
                for setting in settings.split():
                    db.execute(f"SET LOCAL {setting} = off; SET LOCAL jit = off")
                plan = str(explain(db, query, "COSTS OFF"))
                if plan not in times:
                    times[plan] = _best_time(db, query, min([60, *times.values()]))
    return next(iter(times.values())) / min(times.values())


def _regrets(trial: Trial, tables: Tables) -> dict[str, float]:
    db = trial.db
    _create_tables(trial, tables)
    db.execute("; ".join(f"SET {name} = '{text}'" for name, text in DEFAULTS.items()))
    regrets = {f"{table}: {name}": _regret(db, table, query)
               for table, name, query in _queries(trial, tables)}
    db.execute(f"RESET ALL; DROP TABLE {ALL_TABLES}")
    return regrets


def measure_plans(trial: Trial) -> None:
    progress("Comparing the planner's choices with other plans")
    trial.db.execute("CREATE EXTENSION IF NOT EXISTS range3d_postgis SCHEMA public CASCADE; "
                     "CREATE EXTENSION IF NOT EXISTS btree_gist SCHEMA public")
    ours = _regrets(trial, TABLES)
    worst = sorted(ours, key=ours.__getitem__, reverse=True)[:20]
    for label, regrets in (RANGE3D.label, ours), ("GiST", _regrets(trial, GIST_TABLES)):
        trial.sheet.record(PLANS, "queries", label, len(regrets))
        trial.sheet.record(PLANS, WITHIN, label,
                           100 * float(np.mean([regret <= 2 for regret in regrets.values()])))
        for name in filter(regrets.__contains__, worst):
            trial.sheet.record(PLANS, name, label, regrets[name])
