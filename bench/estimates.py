"""Compares the planner's row estimates for boxes with the true counts.

Loads an x,y,z CSV into a temporary table of the database that the libpq environment names, and
commits nothing.
"""

import argparse
import dataclasses
import sys
from pathlib import Path
from typing import Any

import numpy as np
import psycopg

from .csv_points import CsvError, Points, read_points
from .shapes import LARGE, SMALL_SHAPES, Probe, ProbeMaker, Shape, rows_inside

Connection = psycopg.Connection[tuple[Any, ...]]

# An estimate is good if it and the count, each plus SLACK, are within FACTOR of each other.
SLACK = 10
FACTOR = 3


def load(connection: Connection, points: Points) -> None:
    connection.execute("CREATE EXTENSION IF NOT EXISTS range3d")
    connection.execute("CREATE TEMPORARY TABLE points (p point3d)")
    with connection.cursor().copy("COPY points FROM STDIN") as copy:
        for x, y, z in points.tolist():
            copy.write(f"{x} {y} {z}\n")
    connection.execute("ANALYZE points")


def of_median_size(points: Points, shape: Shape, fitted: list[Probe]) -> list[Probe]:
    """Boxes whose counts vary, so that no constant can pass for an estimate."""
    half = np.median([probe.high - probe.low for probe in fitted], axis=0) / 2
    half[[axis not in shape.thin + shape.quarter for axis in "xyz"]] = np.inf
    centres = points[np.random.default_rng(1).integers(len(points), size=shape.probes)]
    # rows_inside() filters on the first axis before the others, so put a thin one there.
    order = np.argsort([axis not in shape.thin for axis in "xyz"])
    columns = np.asfortranarray(points[:, order])
    return [Probe(low, high, rows_inside(columns, low[order], high[order]))
            for low, high in zip(centres - half, centres + half)]


def plan(connection: Connection, probe: Probe) -> tuple[float, float]:
    """Returns the estimate and the planning time in microseconds."""
    box = f"{probe.low.tolist()},{probe.high.tolist()}"
    query = f"EXPLAIN (FORMAT JSON, SUMMARY) SELECT * FROM points WHERE p <@ '{box}'"
    result = connection.execute(query).fetchall()[0][0][0]
    return result["Plan"]["Plan Rows"], result["Planning Time"] * 1000


def report(connection: Connection, points: Points, boxes: int) -> None:
    print(f"{len(points):,} rows. Fitted boxes each hold about the wanted number of rows;")
    print("fixed ones all have their median size. Rows, estimate and planning are medians.")
    print(f"{'shape':<16}{'size':<7}{'boxes':>6}{'rows':>7}{'estimate':>10}{'good':>6}"
          f"{'90% within':>12}{'planning':>10}")
    maker = ProbeMaker(points)
    for shape in (dataclasses.replace(shape, probes=boxes) for shape in [*SMALL_SHAPES, LARGE]):
        fitted = maker.probes(shape)
        for size, probes in ("fitted", fitted), ("fixed", of_median_size(points, shape, fitted)):
            actual = np.array([len(probe.ids) for probe in probes])
            estimate, time = np.array([plan(connection, probe) for probe in probes]).T
            ratio = (estimate + SLACK) / (actual + SLACK)
            error = np.maximum(ratio, 1 / ratio)
            print(f"{shape.name:<16}{size:<7}{len(probes):>6}{np.median(actual):>7.0f}"
                  f"{np.median(estimate):>10.0f}{np.mean(error <= FACTOR):>6.0%}"
                  f"{np.quantile(error, 0.9):>11.2f}x{np.median(time):>7.0f} us", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m bench.estimates", description=__doc__)
    parser.add_argument("csv", type=Path, help="x,y,z, with or without a header")
    parser.add_argument("--boxes", type=int, default=300, help="boxes of each shape (300)")
    arguments = parser.parse_args()
    if arguments.boxes < 1:
        parser.error("--boxes must be at least 1")
    try:
        points = read_points(arguments.csv)
        with psycopg.connect() as connection:
            load(connection, points)
            report(connection, points, arguments.boxes)
            connection.rollback()
    except (CsvError, psycopg.Error) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
