"""Query shapes, and boxes of each shape fitted to the data, with their true answers."""

from dataclasses import dataclass
from typing import Optional

import numpy as np
import numpy.typing as npt

from .datasets import HOLE_HIGH, HOLE_LOW
from .point_files import Points

Vector = npt.NDArray[np.float64]
Ids = npt.NDArray[np.intp]

ATTEMPTS_PER_PROBE = 20
# Bounds the search on data whose ties admit few boxes of the wanted size.
MAX_ROWS_EXAMINED = 200_000_000


@dataclass(frozen=True)
class Shape:
    name: str
    thin: str  # the axes on which the box shrinks until it holds about `rows` rows
    quarter: str = ""  # the axes of which it covers a quarter; it covers all of the others
    rows: int = 100
    probes: int = 200


CUBE = Shape("cube", "xyz")
SLABS = [Shape(f"slab thin in {axis}", axis) for axis in "xyz"]
RODS = [Shape(f"rod along {axis}", "xyz".replace(axis, "")) for axis in "xyz"]
SQUARE = RODS[2]  # as a query on x and y sees it
SECTION = Shape("section", "z", quarter="xy")
SMALL_SHAPES = [CUBE, *SLABS, *RODS, SECTION]
LARGE = Shape("10,000 rows", "xyz", rows=10_000, probes=20)
NEAREST = Shape("10 nearest", "xyz", rows=10)
HOLE = Shape("hole", "xyz", probes=10)


@dataclass(frozen=True)
class Probe:
    """A closed box, or for NEAREST a point, and the ids of the right answer in ascending order."""

    low: Vector
    high: Vector
    ids: Ids


def rows_inside(points: Points, low: Vector, high: Vector) -> Ids:
    rows = np.flatnonzero((points[:, 0] >= low[0]) & (points[:, 0] <= high[0]))
    inside: Ids = rows[((points[rows] >= low) & (points[rows] <= high)).all(axis=1)]
    return inside


class ProbeMaker:
    """Centres each probe on a random point, so that queries go where the data is.

    Sizes are shares of each axis's extent, since the axes may differ in unit.
    """

    def __init__(self, points: Points) -> None:
        self._points = points
        self._order = [np.argsort(points[:, axis]) for axis in range(3)]
        self._sorted = [np.asfortranarray(points[order]) for order in self._order]
        self._low: Vector = points.min(axis=0)
        self._high: Vector = points.max(axis=0)
        self._extent: Vector = np.where(self._high > self._low, self._high - self._low, 1.0)
        self._made: dict[Shape, list[Probe]] = {}
        self._examined = 0
        self._radius = 0.0

    def probes(self, shape: Shape) -> list[Probe]:
        """The same data gives the same probes. Only NEAREST may find none."""
        if shape not in self._made:
            self._made[shape] = self._make(shape)
        return self._made[shape]

    def _make(self, shape: Shape) -> list[Probe]:
        random = np.random.default_rng(list(shape.name.encode()))
        if shape == HOLE:
            margins = random.random((shape.probes, 3))
            return [self._box(HOLE_LOW + margin, HOLE_HIGH - margin) for margin in margins]

        if shape == NEAREST and len(self._points) <= shape.rows:
            return []

        self._examined, self._radius = 0, 1e-6
        fitting: list[Probe] = []
        crowded: list[Probe] = []
        for _ in range(shape.probes * ATTEMPTS_PER_PROBE):
            centre = self._points[random.integers(len(self._points))]
            if shape == NEAREST:
                probe = self._nearest(centre + random.normal(0, 1e-4, 3) * self._extent)
            else:
                probe = self._fit(shape, centre)
            if probe and len(probe.ids) <= shape.rows * 3 // 2:
                fitting.append(probe)
            elif probe:
                crowded = sorted([*crowded, probe], key=lambda p: len(p.ids))[:shape.probes]
            if len(fitting) == shape.probes or self._examined > MAX_ROWS_EXAMINED:
                break
        return fitting or crowded

    def _box(self, low: Vector, high: Vector) -> Probe:
        return Probe(low, high, np.sort(self._inside(low, high)))

    def _inside(self, low: Vector, high: Vector) -> Ids:
        """Filters the points that pass on the box's most selective axis."""
        spans = [(np.searchsorted(points[:, axis], low[axis], "left"),
                  np.searchsorted(points[:, axis], high[axis], "right"))
                 for axis, points in enumerate(self._sorted)]
        best = int(np.argmin([stop - start for start, stop in spans]))
        start, stop = spans[best]
        self._examined += int(stop - start)
        passes = np.ones(stop - start, dtype=bool)
        for axis in {0, 1, 2} - {best}:
            values = self._sorted[best][start:stop, axis]
            passes &= (values >= low[axis]) & (values <= high[axis])
        ids: Ids = self._order[best][start:stop][passes]
        return ids

    def _fit(self, shape: Shape, centre: Vector) -> Probe:
        thin = np.array([axis in shape.thin for axis in "xyz"])
        quarter = np.array([axis in shape.quarter for axis in "xyz"])
        low = np.where(quarter, centre - self._extent / 8, self._low)
        high = np.where(quarter, centre + self._extent / 8, self._high)

        def corners(radius: float) -> tuple[Vector, Vector]:
            return (np.where(thin, centre - radius * self._extent, low),
                    np.where(thin, centre + radius * self._extent, high))

        radius = self._radius
        while len(ids := self._inside(*corners(radius))) <= shape.rows and radius < 1:
            radius *= 1.5
        offsets = np.abs(self._points[ids] - centre) / self._extent
        distances = np.sort(offsets[:, thin].max(axis=1))
        last = distances[:shape.rows][-1]
        # A face midway between two points leaves no doubt to peers that compare with a tolerance.
        farther = distances[distances > last * (1 + 1e-6)]
        radius = (last + (farther[0] if len(farther) else radius)) / 2
        self._radius = max(radius * 1.2, 1e-9)
        return self._box(*corners(radius))

    def _nearest(self, centre: Vector) -> Optional[Probe]:
        """None where a tie for the last place allows several answers."""
        radius, count = self._radius, NEAREST.rows
        while True:
            ids = self._inside(centre - radius, centre + radius)
            distances = np.linalg.norm(self._points[ids] - centre, axis=1)
            if np.count_nonzero(distances <= radius) > count:
                break
            radius *= 1.5
        order = np.argsort(distances)
        self._radius = max(distances[order[count]] * 1.2, 1e-9)
        if distances[order[count]] <= distances[order[count - 1]] * (1 + 1e-6):
            return None
        return Probe(centre, centre, np.sort(ids[order[:count]]))
