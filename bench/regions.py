"""Radii, polygons and corridors beside GiST, as an application sends them.

Each statement is parsed and planned anew, at PostgreSQL's default settings, with parallel workers
and JIT. Those slow some of GiST's plans down, so all is measured without them too. The sides take
turns, and each statement counts with its best time.
"""

import time
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Iterator

from . import scenes
from .cluster import Cluster, Connection, value
from .contenders import RANGE3D
from .query import WrongAnswer
from .results import progress
from .scenes import Scene
from .trial import Trial

TIME = "Regions, with planning: ms a query"
SPEEDUP = "Regions: times faster than"
EXTRA_ROWS = "Regions: rows fetched that do not match, %"
OURS, GIST, SUBDIVIDED = RANGE3D.label, "GiST", "subdivided"
PLAINLY = ", no workers or JIT"

SMALL_RADIUS = "sum of 100 rows in a radius"
LARGE_RADIUS = "sum of 5,000 rows in a radius"
GEOGRAPHY_SUM = "sum of 5,000 rows on geography"
GEOGRAPHY_COUNT = "count of 5,000 rows on geography"
DISTRICT_SUM = "sum by district"
DISTRICT_COUNT = "count by district"
DETAILED_SUM = "sum by polygons of 4,000 vertices"
CORRIDOR = "500 rows along a route"
NEAREST_TO_ROUTE = "the 10 nearest to the route"
DISTANCE_BOUND = "100 rows by ST_Distance <= r"
SPHERE_BOUND = "100 rows by ST_DistanceSphere <= r"
NEAREST_ON_SPHERE = "the 10 nearest by ST_DistanceSphere"
TILE = "a tile by ST_Transform of the column"

DEFAULTS = "SET work_mem = '4MB'; SET jit = on; SET max_parallel_workers_per_gather = 2"
PLAIN = "SET jit = off; SET max_parallel_workers_per_gather = 0"
CENTRES = 40
ROUNDS = range(2, 30)
SECONDS_A_LINE = 3


@dataclass(frozen=True)
class Side:
    label: str
    method: str
    cut: str = ""  # after the names of the districts' tables
    settings: str = DEFAULTS

    def fill_in(self, statement: str) -> bytes:
        return statement.format(points=f"{self.method}_points", places=f"{self.method}_places",
                                cut=self.cut).encode()


SIDES = [Side(OURS, "range3d"), Side(GIST, "gist")]
CUT = replace(SIDES[1], label=SUBDIVIDED, cut="_cut")


@dataclass(frozen=True)
class Line:
    name: str
    statements: list[str]  # a last column that is named "matches" counts those

    @property
    def sides(self) -> list[Side]:
        sides = [*SIDES, CUT] if "{cut}" in self.statements[0] else SIDES
        return [*sides,
                *(replace(side, label=side.label + PLAINLY, settings=PLAIN) for side in sides)]


def _distance_holding(db: Connection, table: str, origin: str, rows: int) -> float:
    return float(value(db, f"SELECT max(d) FROM (SELECT geom <-> {origin} AS d FROM {table} "
                           f"ORDER BY 1 LIMIT {rows}) nearest"))


def _radii(trial: Trial, table: str, kind: str, rows: int) -> list[str]:
    """Around rows of the table, so that they lie where the points are."""
    ours, stride = f"range3d_{table}", max(1, trial.rows // CENTRES)
    centres = [f"'{centre}'::{kind}" for centre, in trial.db.execute(
        f"SELECT geom::text FROM {ours} WHERE id % {stride} = 0 ORDER BY id")]
    return [f"{{{table}}} WHERE ST_DWithin(geom, {centre}, "
            f"{_distance_holding(trial.db, ours, centre, rows)})" for centre in centres]


def _spelled_lines(trial: Trial, scene: Scene, sums: str) -> Iterator[Line]:
    """GiST serves none of these, so one place will do."""
    db, table = trial.db, "range3d_points"
    place = f"'{value(db, f'SELECT geom::text FROM {table} WHERE id = 0')}'::geometry"
    radius = _distance_holding(db, table, place, 100)
    rows = f"{sums}{{points}} WHERE"
    yield Line(DISTANCE_BOUND, [f"{rows} ST_Distance(geom, {place}) <= {radius}"])
    if scene != scenes.IN_DEGREES:
        return
    metres = _distance_holding(db, "range3d_places", f"{place}::geography", 100)
    on_sphere = f"ST_DistanceSphere(geom, {place})"
    yield Line(SPHERE_BOUND, [f"{rows} {on_sphere} <= {metres}"])
    yield Line(NEAREST_ON_SPHERE, [f"SELECT {on_sphere} FROM {{points}} ORDER BY 1 LIMIT 10"])
    yield Line(TILE, [f"{rows} ST_Transform(geom, 3857) && "
                      f"ST_Expand(ST_Transform({place}, 3857), {metres})"])


def _lines(trial: Trial, scene: Scene) -> Iterator[Line]:
    sums, count = "SELECT sum(id), count(*) AS matches FROM ", "SELECT count(*) AS matches FROM "
    for name, rows in (SMALL_RADIUS, 100), (LARGE_RADIUS, 5000):
        yield Line(name, [sums + radius for radius in _radii(trial, "points", "geometry", rows)])
    on_globe = _radii(trial, "places", "geography", 5000)
    yield Line(GEOGRAPHY_SUM, [sums + radius for radius in on_globe])
    yield Line(GEOGRAPHY_COUNT, [count + radius for radius in on_globe])
    for name, what, table in ((DISTRICT_SUM, "sum(id), ", "districts"),
                              (DISTRICT_COUNT, "", "districts"),
                              (DETAILED_SUM, "sum(id), ", "detailed")):
        yield Line(name, [f"SELECT name, {what}count(*) AS matches FROM {table}{{cut}} d "
                          "JOIN {points} p ON ST_Intersects(d.geom, p.geom) GROUP BY name"])
    route = scenes.diagonal_route(trial.db, "range3d_points", scene.srid)
    width = _distance_holding(trial.db, "range3d_points", route, 500)
    yield Line(CORRIDOR, [f"{sums}{{points}} WHERE ST_DWithin(geom, {route}, {width})"])
    yield Line(NEAREST_TO_ROUTE, [f"SELECT geom <-> {route} FROM {{points}} ORDER BY 1 LIMIT 10"])
    yield from _spelled_lines(trial, scene, sums)


def _seconds(db: Connection, statement: bytes) -> float:
    """Straight through libpq, as Python's own work would hide a difference."""
    started = time.perf_counter()
    result = db.pgconn.exec_(statement)
    seconds = time.perf_counter() - started
    if result.error_message:
        raise WrongAnswer(result.error_message.decode())
    return seconds


def _check_answers(trial: Trial, line: Line) -> None:
    """Pieces may both hold a point on their cut, so only the whole polygons are compared."""
    answers = []
    for side in SIDES:
        returned = ("SELECT sum(pg_stat_get_xact_tuples_returned(indexrelid)) FROM pg_index WHERE "
                    f"indrelid::regclass::text LIKE '{side.method}\\_%'")
        with trial.db.transaction():
            trial.db.execute(PLAIN)  # a worker's counts would come too late
            before = value(trial.db, returned)
            results = [trial.db.execute(side.fill_in(statement)) for statement in line.statements]
            answers.append([sorted(result.fetchall()) for result in results])
            fetched = value(trial.db, returned) - before
        are_counted = "AS matches" in line.statements[0]
        matches = sum(row[-1] if are_counted else 1 for rows in answers[-1] for row in rows)
        if fetched >= matches > 0:
            extra = float(100 - 100 * matches / fetched)
            trial.sheet.record(EXTRA_ROWS, line.name, side.label, extra)
    if answers[0] != answers[1]:
        raise WrongAnswer(f"{line.name}: {OURS} and {GIST} differ")


def _measure_line(trial: Trial, line: Line) -> None:
    progress(f"Regions: {line.name}")
    _check_answers(trial, line)
    best = {(side, statement): float("inf") for statement in line.statements for side in line.sides}
    deadline = time.perf_counter() + SECONDS_A_LINE
    for done in range(ROUNDS.stop):
        if done >= ROUNDS.start and time.perf_counter() > deadline:
            break
        for side in line.sides:
            trial.db.execute(side.settings)
            for statement in line.statements:
                best[side, statement] = min(best[side, statement],
                                            _seconds(trial.db, side.fill_in(statement)))
    times = {side.label: sum(best[side, statement] for statement in line.statements)
             for side in line.sides}
    for label, seconds in times.items():
        trial.sheet.record(TIME, line.name, label, 1000 * seconds / len(line.statements))
        ours = OURS + PLAINLY if label.endswith(PLAINLY) else OURS
        if label != ours:
            trial.sheet.record(SPEEDUP, line.name, label, seconds / times[ours])


def _measure_scene(trial: Trial, scene: Scene) -> None:
    db = trial.db
    for side in SIDES:
        for table, column in ("points", scene.geometry), ("places", scene.geography):
            name = f"{side.method}_{table}"
            db.execute(f"CREATE TABLE {name} AS SELECT id, {column} AS geom FROM source "
                       f"WHERE id < {trial.rows}")
            db.execute(f"CREATE INDEX ON {name} USING {side.method} (geom)")
            db.execute(f"VACUUM ANALYZE {name}")
    scenes.derive_districts(db, "range3d_points")
    db.execute("CHECKPOINT")
    db.execute(DEFAULTS)
    for line in _lines(trial, scene):
        _measure_line(trial, line)
    db.execute("RESET ALL")


def _need_postgis(db: Connection) -> None:
    db.execute("CREATE EXTENSION IF NOT EXISTS range3d_postgis SCHEMA public CASCADE")


def measure_regions(trial: Trial) -> None:
    _need_postgis(trial.db)
    scenes.draw_districts(trial.db, scenes.PROJECTED, trial.rows)
    _measure_scene(trial, scenes.PROJECTED)


def trial_under(cluster: Cluster, polygons: Path) -> Trial:
    _need_postgis(cluster.db)
    with cluster.db.transaction(force_rollback=True):
        cluster.db.execute("SET LOCAL search_path = pg_temp, public")
        scenes.load_districts(cluster.db, polygons)
        towns = scenes.towns_in_districts(cluster.db, polygons.name.split(".")[0])
    return Trial(cluster, towns)


def measure_regions_under(trial: Trial, polygons: Path) -> None:
    scenes.load_districts(trial.db, polygons)
    _measure_scene(trial, scenes.IN_DEGREES)
