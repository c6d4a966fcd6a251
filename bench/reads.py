"""Query time and pages for each shape, with a warm cache and a cold one."""

from dataclasses import dataclass, replace
from statistics import mean
from typing import Optional

from .contenders import Contender
from .query import BITMAP_SCAN, INDEX_SCAN, Query, Scan, WrongAnswer
from .results import progress
from .shapes import CUBE, HOLE, LARGE, NEAREST, RODS, SECTION, SLABS, SMALL_SHAPES, Shape
from .trial import Trial

TIME = "Query time, µs"
INDEX_PAGES = "Index pages a query"
HEAP_PAGES = "Heap pages a query"
ROWS = "Rows a query"
EXTRA_ROWS = "Rows fetched that do not match, %"
SCAN = "Fastest scan"
PROBES = "Queries timed"
COLD_TIME = "Query time from a cold cache, µs"

ROUNDS = 4
SECONDS_PER_ROUND = 0.05  # a contender that needs longer gets fewer probes
COLD_PROBES, COLD_SECONDS = 5, 1.0


@dataclass(frozen=True)
class Line:
    """A line of the results, on which each contender gets the faster of the scans."""

    name: str
    shape: Shape
    scans: tuple[Scan, ...] = (BITMAP_SCAN, INDEX_SCAN)
    count_only: bool = False
    condition: str = ""  # these two take the place of every contender's own
    box: str = ""


SMALL_LINES = [Line(shape.name, shape) for shape in SMALL_SHAPES]
LARGE_BITMAP = Line(f"{LARGE.name}, bitmap", LARGE, (BITMAP_SCAN,))
LARGE_COUNT = Line(f"{LARGE.name}, count", LARGE, count_only=True)
NEAREST_LINE = Line(NEAREST.name, NEAREST, (INDEX_SCAN,))
LINES = [*SMALL_LINES, LARGE_BITMAP, LARGE_COUNT, NEAREST_LINE]
INDEX_ONLY_LINES = [Line(f"{shape.name}, index only", shape, (INDEX_SCAN,), count_only=True)
                    for shape in (CUBE, SLABS[0], RODS[2])]
HOLE_LINE = Line(HOLE.name, HOLE)
COLD_LINES = [Line(shape.name, shape) for shape in (CUBE, SLABS[1], RODS[2], SECTION)]


class _Timing:
    """Keeps each probe's best time, which is the one least disturbed by other work."""

    def __init__(self, query: Query, node: str) -> None:
        self.query, self.node = query, node
        # The first pass plans the query and fills the cache.
        warmed = len(query.run(len(query.probes), 3 * SECONDS_PER_ROUND))
        answers = query.run(warmed, SECONDS_PER_ROUND)
        self.best = [answer.micros for answer in answers]
        self.rows = mean(answer.rows for answer in answers)
        # Ties for the last place leave a choice among the nearest rows.
        self.answers = [(answer.rows, 0 if query.shape == NEAREST else answer.id_sum)
                        for answer in answers]

    def repeat(self) -> None:
        answers = self.query.run(len(self.best))
        self.best = [min(best, answer.micros) for best, answer in zip(self.best, answers)]


def _faster_scan(trial: Trial, contender: Contender, line: Line) -> Optional[_Timing]:
    if line.shape == NEAREST and not contender.distance:
        return None
    if line.condition:
        contender = replace(contender, condition=lambda _: line.condition, box=line.box)
    queries = [Query(trial.db, contender, line.shape, trial.probes(line.shape), scan,
                     line.count_only) for scan in line.scans]
    timings = [_Timing(query, node) for query in queries if (node := query.scan_node())]
    if len(timings) < 2:
        return timings[0] if timings else None
    shared = min(len(timing.best) for timing in timings)

    def total(timing: _Timing) -> float:
        return sum(timing.best[:shared])

    # One disturbed pass must not cost a contender its better scan.
    for clear_lead in 10, 2:
        if max(map(total, timings)) < clear_lead * min(map(total, timings)):
            for timing in timings:
                timing.repeat()
    return min(timings, key=total)


def measure_line(trial: Trial, line: Line) -> None:
    progress(f"Querying: {line.name}")
    if not trial.probes(line.shape):
        progress("Skipped: the data has too few distinct points")
        return
    timings = {contender: timing for contender in trial.ready
               if (timing := _faster_scan(trial, contender, line))}
    answers = [timing.answers for contender, timing in timings.items() if not contender.has_oracle]
    if any(len(set(same_probe)) > 1 for same_probe in zip(*answers)):
        raise WrongAnswer(f"{line.name}: the contenders' answers differ")
    # Taking turns spreads the machine's slow moments over all contenders.
    for _ in range(ROUNDS):
        for timing in timings.values():
            timing.repeat()

    for contender, timing in timings.items():
        probes = len(timing.best)
        timing.query.check_rounded(probes)
        index_pages, heap_pages, entries = timing.query.fetches(probes)
        figures = {TIME: mean(timing.best), INDEX_PAGES: index_pages, HEAP_PAGES: heap_pages,
                   ROWS: timing.rows, PROBES: probes}
        if line.shape != NEAREST and timing.rows:
            figures[EXTRA_ROWS] = 100 * (entries / timing.rows - 1)
        for metric, figure in figures.items():
            trial.sheet.record(metric, line.name, contender.label, figure)
        trial.sheet.record(SCAN, line.name, contender.label,
                           timing.node.removesuffix(" Scan").removesuffix(" Heap").lower())


def measure_cold(trial: Trial, line: Line) -> None:
    """The mean of the first few queries after a restart. The disk's own cache stays warm."""
    progress(f"Querying from a cold cache: {line.name}")
    probes = trial.probes(line.shape)
    trial.cluster.restart_cold(name for contender in trial.ready
                               for name in [contender.table, *contender.index_names])
    for contender in trial.ready if probes else []:
        query = Query(trial.db, contender, line.shape, probes, line.scans[0])
        if query.scan_node():
            answers = query.run(COLD_PROBES, COLD_SECONDS)
            trial.sheet.record(COLD_TIME, line.name, contender.label,
                               mean(answer.micros for answer in answers))
