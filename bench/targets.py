"""The project's speed and size targets, as ratios between figures of one run."""

from dataclasses import dataclass
from typing import Iterator, Optional

from . import memory, reads, regions, writers, writes
from .contenders import BTREES, GROWN, PEERS_3D, POSTGIS_SPGIST, RANGE3D
from .decimals import DECIMALS
from .growth import GROWTH, WORST_INSERT
from .results import Sheet
from .shapes import CUBE, RODS, SECTION, SLABS
from .trial import BUILD, BUILD_SECONDS, BYTES_PER_ROW

# How many times faster than the fastest 3D peer: from 1 million rows, and from 10 million.
SPEEDUPS = {
    (reads.TIME, CUBE.name): (1.3, 2),
    **{(reads.TIME, shape.name): (30, 200) for shape in SLABS},
    **{(reads.TIME, shape.name): (3, 6) for shape in [*RODS, SECTION]},
    (reads.TIME, reads.LARGE_BITMAP.name): (1.1, 1.1),
    (reads.TIME, reads.LARGE_COUNT.name): (5, 5),
    (reads.TIME, reads.NEAREST_LINE.name): (2, 2),
    (BUILD, BUILD_SECONDS): (4, 5),
    (writes.WRITES, writes.INSERT_RATE): (1, 1.5),
    (writes.WRITES, writes.LOAD_RATE): (2, 2),
}
TARGET_ROWS = (1_000_000, 10_000_000)

# How many times faster than each peer.
REGION_SPEEDUPS: dict[str, dict[str, float]] = {
    regions.GIST: {
        regions.SMALL_RADIUS: 1.2, regions.LARGE_RADIUS: 1.3, regions.GEOGRAPHY_SUM: 2.5,
        regions.GEOGRAPHY_COUNT: 10, regions.DISTRICT_SUM: 2, regions.DISTRICT_COUNT: 6,
        regions.DETAILED_SUM: 3, regions.CORRIDOR: 50, regions.NEAREST_TO_ROUTE: 50},
    regions.SUBDIVIDED: {regions.DETAILED_SUM: 2}}


@dataclass(frozen=True)
class Outcome:
    description: str
    measured: Optional[float]  # None if the run lacks the figures
    target: float
    at_least: bool = False

    @property
    def met(self) -> bool:
        assert self.measured is not None
        return self.measured >= self.target if self.at_least else self.measured <= self.target


def _ratio(sheet: Sheet, metric: str, line: str, above: str, below: str) -> Optional[float]:
    dividend, divisor = sheet.number(metric, line, above), sheet.number(metric, line, below)
    return dividend / divisor if dividend and divisor else None


def _speedups(sheet: Sheet) -> Iterator[Outcome]:
    if sheet.rows < TARGET_ROWS[0]:
        return
    for (metric, line), targets in SPEEDUPS.items():
        ratios = [(1 / ratio if metric == writes.WRITES else ratio, peer.label)
                  for peer in PEERS_3D
                  if (ratio := _ratio(sheet, metric, line, peer.label, RANGE3D.label))]
        if ratios:
            ratio, peer_label = min(ratios)
            yield Outcome(f"{line.removesuffix(', s')}: times faster than {peer_label}", ratio,
                          targets[sheet.rows >= TARGET_ROWS[1]], at_least=True)


def _limits(sheet: Sheet) -> Iterator[Outcome]:
    for shape in SLABS:
        yield Outcome(f"{shape.name}: time over a B-tree's",
                      _ratio(sheet, reads.TIME, shape.name, RANGE3D.label, BTREES.label), 1.5)
    for line in reads.LINES:
        yield Outcome(f"{line.name}: time after inserts alone over a fresh build's",
                      _ratio(sheet, reads.TIME, line.name, GROWN.label, RANGE3D.label), 2)
    for line in reads.SMALL_LINES:
        yield Outcome(f"{line.name}: rows fetched that do not match, %",
                      sheet.number(reads.EXTRA_ROWS, line.name, RANGE3D.label), 5)
    if sheet.rows >= TARGET_ROWS[0]:
        yield Outcome(BYTES_PER_ROW, sheet.number(BUILD, BYTES_PER_ROW, RANGE3D.label), 60)
    for name, limit in (writes.VACUUM_SECONDS, 1.3), (writes.VACUUM_WAL, 1.1), (writes.LOAD_WAL, 1):
        yield Outcome(f"{name}: over SP-GiST's",
                      _ratio(sheet, writes.WRITES, name, RANGE3D.label, POSTGIS_SPGIST.label),
                      limit)
    yield Outcome(WORST_INSERT, sheet.number(GROWTH, WORST_INSERT, GROWN.label), 250)
    one, two = (sheet.number(writers.WRITERS, line, RANGE3D.label)
                for line in (writers.ONE_WRITER, writers.TWO_WRITERS))
    yield Outcome("two writers' rate over one's", two / one if one and two else None, 1.4,
                  at_least=True)
    for variant in sheet.figures.get(DECIMALS, {}):
        yield Outcome(f"bytes a row with two decimals: {variant}",
                      sheet.number(DECIMALS, variant, RANGE3D.label), 60)
    whole, tenth = memory.size_label(sheet.rows), memory.size_label(sheet.rows // 10)
    for operation in memory.BUILD, memory.COMPACT:
        peak = f"{operation}, {memory.PEAK_MB}"
        yield Outcome(peak, sheet.number(memory.MEMORY, peak, whole), 128)
        yield Outcome(f"{operation}: time for ten times the rows", _ratio(
            sheet, memory.MEMORY, f"{operation}, {memory.SECONDS}", whole, tenth), 14)


def _regions(sheet: Sheet) -> Iterator[Outcome]:
    for peer, targets in REGION_SPEEDUPS.items():
        for line, target in targets.items():
            for label in peer, peer + regions.PLAINLY:
                yield Outcome(f"{line}: times faster than {label}",
                              sheet.number(regions.SPEEDUP, line, label), target, at_least=True)
    for line in REGION_SPEEDUPS[regions.GIST]:
        if line != regions.NEAREST_TO_ROUTE:
            yield Outcome(f"{line}: rows fetched that do not match, %",
                          sheet.number(regions.EXTRA_ROWS, line, regions.OURS), 5)


def outcomes(sheet: Sheet) -> list[Outcome]:
    return [outcome for outcome in [*_speedups(sheet), *_limits(sheet), *_regions(sheet)]
            if outcome.measured is not None]
