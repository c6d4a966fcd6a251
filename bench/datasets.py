"""The points that the benchmark indexes: generated from a fixed seed, or read from a file."""

import argparse
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import numpy as np

from .point_files import Points, read_point_file
from .results import progress

SIDE = 1000.0
HOLE_LOW, HOLE_HIGH, HOLE_DENSITY = SIDE / 4, SIDE * 3 / 4, 0.002
CLUSTERS = 50
MAX_ROWS = 1_000_000_000  # ids are 32 bits wide
LATER_SHARE = 5  # one later point for this many indexed ones


@dataclass(frozen=True)
class Dataset:
    """A point's id is its position in `points`, and the ids go on through `later`."""

    name: str
    points: Points
    later: Points  # inserted once the index exists


def _uniform(random: np.random.Generator, rows: int) -> Points:
    return random.uniform(0, SIDE, (rows, 3))


def _clustered(random: np.random.Generator, rows: int) -> Points:
    """Gaussian blobs whose widths range from 0.2% to 5% of the space."""
    centres = _uniform(random, CLUSTERS)
    widths = np.geomspace(0.002, 0.05, CLUSTERS) * SIDE
    cluster = random.integers(CLUSTERS, size=rows)
    points: Points = centres[cluster] + random.standard_normal((rows, 3)) * widths[cluster, None]
    return points


def _hole(random: np.random.Generator, rows: int) -> Points:
    """Uniform, but for a nearly empty box in the middle, half as wide as the data."""
    points = _uniform(random, rows * 5 // 4 + 100)
    inside = ((points >= HOLE_LOW) & (points <= HOLE_HIGH)).all(axis=1)
    kept: Points = points[~inside | (random.random(len(points)) < HOLE_DENSITY)]
    return kept[:rows]


def _stars(random: np.random.Generator, rows: int) -> Points:
    """As a catalogue sees them: around the origin, thinning out, and mostly in one plane."""
    distance = random.lognormal(4, 1.2, rows)
    longitude, latitude = random.uniform(0, 2 * np.pi, rows), random.laplace(0, 0.3, rows)
    points: Points = distance[:, None] * np.column_stack([
        np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude),
        np.sin(latitude)])
    return points


def _as_las_readers_compute(points: Points) -> Points:
    """A count of hundredths times a scale, plus an offset: seldom the nearest double to either."""
    offset = points.min(axis=0)
    computed: Points = np.round((points - offset) * 100) * 0.01 + offset
    return computed


def _shuffled(points: Points) -> Points:
    shuffled: Points = points[np.random.default_rng(1).permutation(len(points))]
    return shuffled


# What may stand before a file's name, with a colon.
VARIANTS: dict[str, Callable[[Points], Points]] = {
    "shuffled": _shuffled,
    "computed": _as_las_readers_compute,
    "metres": lambda points: points * 0.3048}

GENERATORS: dict[str, Callable[[np.random.Generator, int], Points]] = {
    "uniform": _uniform, "clustered": _clustered, "hole": _hole, "stars": _stars}


def row_count(text: str) -> int:
    """Reads a count on the command line, such as 5000, 200k or 10M."""
    try:
        rows = int(float(text.lower().replace("k", "e3").replace("m", "e6")))
    except (ValueError, OverflowError):
        rows = 0
    if not 1 <= rows <= MAX_ROWS:
        raise argparse.ArgumentTypeError(f'"{text}" is not a count from 1 to {MAX_ROWS:,}')
    return rows


def generate(name: str, rows: int) -> Dataset:
    points = GENERATORS[name](np.random.default_rng(1), rows + rows // LATER_SHARE)
    return Dataset(name, points[:rows], points[rows:])


def _split(source: str) -> tuple[str, Path]:
    variant, _, rest = source.partition(":")
    return (variant, Path(rest)) if variant in VARIANTS else ("", Path(source))


def file_of(source: str) -> Path:
    return _split(source)[1]


def read(source: str) -> Dataset:
    """Reads FILE or VARIANT:FILE. The later points repeat the first ones."""
    variant, path = _split(source)
    file = read_point_file(path)
    progress(f"{path}: {'; '.join(file.notes)}")
    name, points = path.name.split(".")[0], file.points
    if variant:
        name, points = f"{name} {variant}", VARIANTS[variant](points)
    return Dataset(name, points, points[:len(points) // LATER_SHARE])
