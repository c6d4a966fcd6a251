"""The planner's row estimates beside the true counts, and the time that planning takes."""

from dataclasses import replace

import numpy as np

from . import tables
from .cluster import Connection, value
from .contenders import COLUMNS, CUBE_GIST, POSTGIS_GIST, RANGE3D, Contender
from .explain import explain
from .query import CORNERS
from .results import progress
from .shapes import CUBE, LARGE, SMALL_SHAPES, Probe, Shape, rows_inside
from .trial import Trial

GOOD = "Estimates within a factor of 3, %"
PLANNING = "Planning, µs"
WITHOUT_COUNTS = "without counting"

# An estimate is good if it and the count, each plus SLACK, are within FACTOR of each other.
SLACK = 2
FACTOR = 3
PARTITIONS, PARTITION_ROWS = 200, 4000

CLASSES = [
    replace(RANGE3D, name="estimated-point3d", label="point3d"),
    replace(COLUMNS, name="estimated-plain", label="plain columns"),
    replace(POSTGIS_GIST, name="estimated-geometry", label="geometry", indexes=RANGE3D.indexes,
            extension="range3d_postgis", condition=lambda _: "p &/& {box}"),
    replace(CUBE_GIST, name="estimated-cube", label="cube", indexes=RANGE3D.indexes,
            extension="range3d_cube")]


def _literal_condition(db: Connection, contender: Contender, shape: Shape, probe: Probe) -> str:
    corners = {name: f"'{number!r}'::float8"
               for name, number in zip(CORNERS, [*probe.low.tolist(), *probe.high.tolist()])}
    columns = ", ".join(f"{text} AS {name}" for name, text in corners.items())
    box = value(db, f"SELECT format('%L::%s', box, pg_typeof(box)) "
                    f"FROM (SELECT {contender.box} AS box FROM (SELECT {columns}) c) b")
    return contender.condition(shape).format(box=box, **corners)


def _moved(trial: Trial, shape: Shape, onto_data: bool) -> list[Probe]:
    """Boxes of the median size, whose counts vary, so that no constant can pass for an estimate."""
    points, fitted = trial.dataset.points, trial.probes(shape)
    low, high = points.min(axis=0), points.max(axis=0)
    half = np.median([probe.high - probe.low for probe in fitted], axis=0) / 2
    is_free = [axis not in shape.thin + shape.quarter for axis in "xyz"]
    random, size = np.random.default_rng(1), len(fitted) // 2
    centres = (points[random.integers(len(points), size=size)] if onto_data
               else random.uniform(low, high, (size, 3)))
    # rows_inside() filters on the first axis before the others, so put a thin one there.
    order = np.argsort([axis not in shape.thin for axis in "xyz"])
    columns = np.asfortranarray(points[:, order])
    corners = zip(np.where(is_free, low, centres - half), np.where(is_free, high, centres + half))
    return [Probe(a, b, rows_inside(columns, a[order], b[order])) for a, b in corners]


def _plan(db: Connection, table: str, condition: str) -> tuple[float, float]:
    """Returns the estimate and the planning time in microseconds."""
    result = explain(db, f"SELECT * FROM {table} WHERE {condition}", "SUMMARY")
    return result["Plan"]["Plan Rows"], result["Planning Time"] * 1000


def _planning_time(db: Connection, table: str, condition: str, counts: bool = True) -> float:
    db.execute(f"SET range3d.count_for_estimates = {counts}")
    return min(_plan(db, table, condition)[1] for _ in range(3))


def _measure_partitions(trial: Trial) -> None:
    db, rows = trial.db, min(trial.rows, PARTITIONS * PARTITION_ROWS)
    count = max(1, rows // PARTITION_ROWS)
    contenders = {f"parted_{contender.name}": contender for contender in (RANGE3D, CUBE_GIST)}
    for table, contender in contenders.items():
        select = tables.select_source(contender, 0, rows)
        db.execute(f"CREATE TABLE {table}_like AS {select} LIMIT 0")
        db.execute(f"CREATE TABLE {table} (LIKE {table}_like) PARTITION BY LIST ((id % {count}))")
        for number in range(count):
            db.execute(f"CREATE TABLE {table}_{number} PARTITION OF {table} "
                       f"FOR VALUES IN ({number})")
        db.execute(f"INSERT INTO {table} {select}")
        db.execute(f"CREATE INDEX ON {table} USING {contender.indexes[0]}; ANALYZE {table}")
    micros = [[_planning_time(db, table, _literal_condition(db, contender, CUBE, probe))
               for table, contender in contenders.items()] for probe in trial.probes(CUBE)[:40]]
    for contender, figure in zip(contenders.values(), np.median(micros, axis=0)):
        trial.sheet.record(PLANNING, f"{count} partitions, {contender.label}", "default", figure)


def measure_estimates(trial: Trial) -> None:
    db = trial.db
    for contender in CLASSES:
        tables.create_table(db, contender, trial.rows)
        tables.build_indexes(db, contender)
    for shape in *SMALL_SHAPES, LARGE:
        progress(f"Estimating: {shape.name}")
        probes = [*trial.probes(shape), *_moved(trial, shape, True), *_moved(trial, shape, False)]
        actual = np.array([len(probe.ids) for probe in probes])
        for contender in CLASSES:
            conditions = [_literal_condition(db, contender, shape, probe) for probe in probes]
            estimates = np.array([_plan(db, contender.table, text)[0] for text in conditions])
            ratios = (estimates + SLACK) / (actual + SLACK)
            trial.sheet.record(GOOD, shape.name, contender.label,
                               100 * float(np.mean(np.maximum(ratios, 1 / ratios) <= FACTOR)))
            if shape in (CUBE, LARGE):
                micros = [[_planning_time(db, contender.table, text, counts)
                           for counts in (False, True)] for text in conditions[:40]]
                for column, figure in zip([WITHOUT_COUNTS, "default"], np.median(micros, axis=0)):
                    trial.sheet.record(PLANNING, f"{shape.name}, {contender.label}", column, figure)
    _measure_partitions(trial)
