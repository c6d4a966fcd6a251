"""The demo's PostGIS queries, and what EXPLAIN says of them under the indexes of the moment.

The SQL holds constants and the planner is left alone, as in an application.
"""

import contextlib
import math
import os
import time
from dataclasses import dataclass, replace
from statistics import median
from typing import Iterable, Sequence

from .cluster import Connection
from .explain import explain, nodes_of, pages_of
from .query import WrongAnswer
from .shapes import CUBE, LARGE, SLABS, SQUARE, Probe, ProbeMaker, Shape

PLACES = 15
PASSES = 4  # over all questions, so that a busy moment spoils few of one question's turns
SECONDS_A_PASS = 0.12  # for each question, unless one round of its places takes longer
NO_INDEX = "no index"

# The plain GiST knows nothing of z, so alone it would make the 3D queries look too good.
GIST_INDEXES = {"gist_2d": "gist (geom)", "gist_nd": "gist (geom gist_geometry_ops_nd)"}

SELECT = "SELECT id FROM points WHERE "
IN_RECTANGLE = SELECT + "ST_Intersects(geom, {rectangle})"
IN_BOX = SELECT + "geom &&& {box}"

LARGE_SQUARE = replace(LARGE, thin="xy")
# A polygon and a route are drawn in a large square, in shares of its sides.
# The polygon has five ragged lobes, and covers about a third of it.
ANGLES = [2 * math.pi * (vertex % 200) / 200 for vertex in range(201)]
POLYGON = [(0.5 + reach * math.cos(angle), 0.5 + reach * math.sin(angle)) for angle in ANGLES
           for reach in [0.31 + 0.17 * math.sin(5 * angle) + 0.02 * math.sin(37 * angle)]]
ROUTE = [(0.0, 0.0), (0.3, 0.15), (0.4, 0.45), (0.5, 0.5), (0.75, 0.6), (0.8, 0.85), (1.0, 1.0)]
CORRIDOR_WIDTH = 1 / 300


@dataclass(frozen=True)
class Question:
    name: str
    sql: str  # its last column is compared
    shape: Shape
    places: int = PLACES

    @property
    def needs_z(self) -> bool:
        return "z" in self.shape.thin


QUESTIONS = [
    Question("radius", SELECT + "ST_DWithin(geom, {point}, {radius})", SQUARE),
    # As frameworks write it. Without range3d each reads the whole table, so there are few.
    Question("radius by distance", SELECT + "ST_Distance(geom, {point}) <= {radius}", SQUARE, 3),
    Question("square", IN_RECTANGLE, SQUARE),
    Question("large square", IN_RECTANGLE, LARGE_SQUARE, 5),
    Question("thin strip", IN_RECTANGLE, SLABS[0]),
    Question("polygon", SELECT + "ST_Intersects(geom, {polygon})", LARGE_SQUARE, 5),
    Question("corridor", SELECT + "ST_DWithin(geom, {route}, {width})", LARGE_SQUARE, 5),
    Question("3D box", IN_BOX, CUBE),
    Question("height slice", IN_BOX, SLABS[2], 5),
    # Points that tie for the last place may differ, so the distances are compared.
    Question("10 nearest",
             "SELECT id, geom <-> {point} AS distance FROM points ORDER BY distance LIMIT 10",
             SQUARE)]


@dataclass(frozen=True)
class Run:
    """One statement. Pages, of table and index, include those of planning."""

    sql: str
    answer: list[float]
    indexes: frozenset[str]
    pages: int


@dataclass(frozen=True)
class Summary:
    """The medians over a question's places, and every index that one of its plans used."""

    rows: float
    pages: float
    milliseconds: float
    indexes: list[str]


@dataclass(frozen=True)
class Comparison:
    before: Summary
    after: Summary
    speed_up: float


Turn = tuple[float, float]  # a statement's milliseconds before, and right then after


def create_points(db: Connection, rows: int) -> None:
    db.execute("CREATE EXTENSION IF NOT EXISTS range3d_postgis SCHEMA public CASCADE")
    db.execute("CREATE TABLE points AS SELECT id, ST_MakePoint(x, y, z)::geometry(PointZ) AS geom "
               f"FROM source WHERE id < {rows}")
    db.execute("VACUUM ANALYZE points")


def statements(question: Question, maker: ProbeMaker) -> list[str]:
    probes = maker.probes(replace(question.shape, probes=question.places))
    return [question.sql.format(**_constants(probe)) for probe in probes]


def _constants(probe: Probe) -> dict[str, str]:
    (x0, y0, z0), (x1, y1, z1) = probe.low.tolist(), probe.high.tolist()

    def vertices(shares: Iterable[tuple[float, float]]) -> str:
        return ",".join(f"{x0 + x * (x1 - x0)} {y0 + y * (y1 - y0)}" for x, y in shares)

    return {"point": f"ST_MakePoint({(x0 + x1) / 2}, {(y0 + y1) / 2})",
            "radius": str(math.sqrt((x1 - x0) * (y1 - y0) / math.pi)),
            "rectangle": f"ST_MakeEnvelope({x0}, {y0}, {x1}, {y1})",
            "polygon": f"'POLYGON (({vertices(POLYGON)}))'::geometry",
            "route": f"'LINESTRING ({vertices(ROUTE)})'::geometry",
            "width": str(math.sqrt((x1 - x0) * (y1 - y0)) * CORRIDOR_WIDTH),
            "box": f"'LINESTRING Z ({x0} {y0} {z0},{x1} {y1} {z1})'::geometry"}


def run(db: Connection, sql: str) -> Run:
    # Fetching the answer also warms the caches.
    answer = sorted(row[-1] for row in db.execute(sql))
    explained = explain(db, sql, "ANALYZE", "BUFFERS", "TIMING OFF")
    indexes = [node["Index Name"] for node in nodes_of(explained["Plan"]) if "Index Name" in node]
    return Run(sql, answer, frozenset(indexes or [NO_INDEX]),
               pages_of(explained["Planning"]) + pages_of(explained["Plan"]))


def check_same_answers(before: Sequence[Run], after: Sequence[Run]) -> None:
    for old, new in zip(before, after, strict=True):
        if old.answer != new.answer:
            raise WrongAnswer(f"The answer changed, from {len(old.answer)} rows to "
                              f"{len(new.answer)}: {old.sql}")


def compare(before: Connection, after: Connection,
            sql: dict[str, list[str]]) -> dict[str, Comparison]:
    """For each question. A machine's speed drifts, so a speed-up is the median over its turns."""
    runs = {name: [[run(db, statement) for statement in places] for db in (before, after)]
            for name, places in sql.items()}
    for old, new in runs.values():
        check_same_answers(old, new)
    return {name: Comparison(_summarise(runs[name][0], [old for old, _ in turns]),
                             _summarise(runs[name][1], [new for _, new in turns]),
                             median(old / new for old, new in turns))
            for name, turns in _take_turns(before, after, sql).items()}


def _take_turns(before: Connection, after: Connection,
                sql: dict[str, list[str]]) -> dict[str, list[Turn]]:
    # Cores differ in speed and in load, so the two backends share one, if that is permitted.
    with contextlib.suppress(OSError):
        for db in before, after:
            os.sched_setaffinity(db.info.backend_pid, {min(os.sched_getaffinity(0))})
    turns: dict[str, list[Turn]] = {name: [] for name in sql}
    for _ in range(PASSES):
        for name, places in sql.items():
            deadline = time.perf_counter() + SECONDS_A_PASS
            while time.perf_counter() < deadline:
                turns[name] += [(_milliseconds(before, statement), _milliseconds(after, statement))
                                for statement in places]
    return turns


def _milliseconds(db: Connection, sql: str) -> float:
    explained = explain(db, sql, "ANALYZE", "TIMING OFF")
    return float(explained["Planning Time"] + explained["Execution Time"])


def _summarise(runs: Sequence[Run], milliseconds: Sequence[float]) -> Summary:
    return Summary(median(len(one.answer) for one in runs), median(one.pages for one in runs),
                   median(milliseconds), sorted({index for one in runs for index in one.indexes}))
