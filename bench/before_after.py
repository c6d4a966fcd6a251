"""The demo's PostGIS queries, and what EXPLAIN says of them under the indexes of the moment.

The SQL holds constants and the planner is left alone, as in an application.
"""

import math
from dataclasses import dataclass, replace
from statistics import median
from typing import Sequence

from .cluster import Connection
from .explain import Node, explain, nodes_of, pages_of
from .query import WrongAnswer
from .shapes import CUBE, LARGE, SLABS, SQUARE, Probe, ProbeMaker, Shape

PLACES = 15
REPEATS = 3
NO_INDEX = "no index"

# The plain GiST knows nothing of z, so alone it would make the 3D queries look too good.
GIST_INDEXES = {"gist_2d": "gist (geom)", "gist_nd": "gist (geom gist_geometry_ops_nd)"}

SELECT = "SELECT id FROM points WHERE "
IN_RECTANGLE = SELECT + "ST_Intersects(geom, {rectangle})"
IN_BOX = SELECT + "geom &&& {box}"


@dataclass(frozen=True)
class Question:
    name: str
    sql: str  # its last column is compared
    shape: Shape
    places: int = PLACES


QUESTIONS = [
    Question("radius", SELECT + "ST_DWithin(geom, {point}, {radius})", SQUARE),
    # As frameworks write it. Without range3d each reads the whole table, so there are few.
    Question("radius by distance", SELECT + "ST_Distance(geom, {point}) <= {radius}", SQUARE, 3),
    Question("square", IN_RECTANGLE, SQUARE),
    Question("large square", IN_RECTANGLE, replace(LARGE, thin="xy")),
    Question("thin strip", IN_RECTANGLE, SLABS[0]),
    Question("3D box", IN_BOX, CUBE),
    Question("height slice", IN_BOX, SLABS[2]),
    # Points that tie for the last place may differ, so the distances are compared.
    Question("10 nearest",
             "SELECT id, geom <-> {point} AS distance FROM points ORDER BY distance LIMIT 10",
             SQUARE)]


@dataclass(frozen=True)
class Run:
    """One statement. Pages, of table and index, and time include planning."""

    sql: str
    answer: list[float]
    indexes: frozenset[str]
    pages: int
    milliseconds: float


@dataclass(frozen=True)
class Summary:
    """The medians over a question's places, and every index that one of its plans used."""

    rows: float
    pages: float
    milliseconds: float
    indexes: list[str]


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
    return {"point": f"ST_MakePoint({(x0 + x1) / 2}, {(y0 + y1) / 2})",
            "radius": str(math.sqrt((x1 - x0) * (y1 - y0) / math.pi)),
            "rectangle": f"ST_MakeEnvelope({x0}, {y0}, {x1}, {y1})",
            "box": f"'LINESTRING Z ({x0} {y0} {z0},{x1} {y1} {z1})'::geometry"}


def run(db: Connection, sql: str) -> Run:
    # Fetching the answer also warms the caches for the timed runs.
    answer = sorted(row[-1] for row in db.execute(sql))
    explained = min((explain(db, sql, "ANALYZE", "BUFFERS", "TIMING OFF") for _ in range(REPEATS)),
                    key=_milliseconds)
    indexes = [node["Index Name"] for node in nodes_of(explained["Plan"]) if "Index Name" in node]
    return Run(sql, answer, frozenset(indexes or [NO_INDEX]),
               pages_of(explained["Planning"]) + pages_of(explained["Plan"]),
               _milliseconds(explained))


def _milliseconds(explained: Node) -> float:
    return float(explained["Planning Time"] + explained["Execution Time"])


def check_same_answers(before: Sequence[Run], after: Sequence[Run]) -> None:
    for old, new in zip(before, after, strict=True):
        if old.answer != new.answer:
            raise WrongAnswer(f"The answer changed, from {len(old.answer)} rows to "
                              f"{len(new.answer)}: {old.sql}")


def summarise(runs: Sequence[Run]) -> Summary:
    return Summary(median(len(one.answer) for one in runs), median(one.pages for one in runs),
                   median(one.milliseconds for one in runs),
                   sorted({index for one in runs for index in one.indexes}))
