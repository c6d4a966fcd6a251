"""range3d in the place of PostGIS's own indexes: the same column and the same SQL on each side."""

from dataclasses import dataclass, replace
from statistics import geometric_mean

from . import reads
from .contenders import RANGE3D, Contender
from .query import BITMAP_SCAN
from .reads import Line
from .results import Sheet
from .shapes import CUBE, LARGE, SLABS, SQUARE, Shape
from .trial import BUILD, BUILD_SECONDS, Trial

SPEEDUP = "Times faster than the best peer"
MIX = "mix of shapes, geometric mean"
OURS = RANGE3D.label


@dataclass(frozen=True)
class Duel:
    name: str
    template: Contender
    indexes: dict[str, str]  # by label, ours first
    lines: list[Line]
    has_mix: bool = False

    def contenders(self) -> list[Contender]:
        return [replace(self.template, name=f"duel-{number}", label=label, indexes=(index,))
                for number, (label, index) in enumerate(self.indexes.items())]


def _point(*coordinates: str) -> str:
    return f"ST_SetSRID(ST_MakePoint({', '.join(coordinates)}), 2992)"


def _place(x: str, y: str) -> str:
    """A unit becomes about a metre."""
    return f"ST_MakePoint(({x}) * 1e-5, ({y}) * 1e-5)::geography"


def _time(z: str) -> str:
    """A unit becomes an hour."""
    return f"to_timestamp(1.7e9 + {z} * 3600)"


def _on_place_and_time(shape: Shape) -> str:
    conditions = [f"t BETWEEN {_time('{z0}')} AND {_time('{z1}')}"] if "z" in shape.thin else []
    return " AND ".join(conditions + ([] if shape == SLABS[2] else ["p && {box}"]))


LARGE_SQUARE = replace(LARGE, name="square of 10,000 rows", thin="xy")
ENVELOPE = "ST_MakeEnvelope(x0, y0, x1, y1, 2992)"
CENTRE = "(x0 + x1) / 2", "(y0 + y1) / 2", "(z0 + z1) / 2"
RADIUS = "({x1} - {x0}) / 2"

POINT_Z = Contender(
    "", "", f"{_point('x', 'y', 'z')}::geometry(PointZ, 2992) AS p", (), lambda _: "p && {box}",
    extension="range3d_postgis", box=ENVELOPE, point=_point("x0", "y0"), distance="p <-> {box}",
    has_oracle=False)
POINT = replace(POINT_Z, columns=f"{_point('x', 'y')}::geometry(Point, 2992) AS p")
SPACE = replace(POINT_Z, condition=lambda _: "p &&& {box}", distance="p <<->> {box}",
                box=f"ST_MakeLine({_point('x0', 'y0', 'z0')}, {_point('x1', 'y1', 'z1')})",
                point=_point("x0", "y0", "z0"))
LINES_2D = [
    Line("square", SQUARE), Line("strip thin in x", SLABS[0]), Line("strip thin in y", SLABS[1]),
    Line("10,000 rows, bitmap", LARGE_SQUARE, (BITMAP_SCAN,)),
    Line("10,000 rows, count", LARGE_SQUARE, count_only=True), reads.NEAREST_LINE,
    Line("ST_Intersects", SQUARE, condition="ST_Intersects(p, {box})", box=ENVELOPE),
    Line("ST_DWithin", SQUARE, condition=f"ST_DWithin(p, {{box}}, {RADIUS})",
         box=_point(*CENTRE[:2]))]

DUELS = [
    Duel("2D queries on Point", POINT, {OURS: "range3d (p)", "GiST": "gist (p)"}, LINES_2D),
    Duel("2D queries on PointZ", POINT_Z, {OURS: "range3d (p)", "GiST": "gist (p)"}, LINES_2D),
    Duel("place and time",
         replace(POINT, columns=f"{POINT.columns}, {_time('z')} AS t",
                 condition=_on_place_and_time),
         {OURS: "range3d (p, t)", "GiST": "gist (p, t)"}, reads.SMALL_LINES, has_mix=True),
    Duel("&&& on PointZ", SPACE, {OURS: "range3d (p)", "n-D GiST": "gist (p gist_geometry_ops_nd)"},
         [*reads.LINES, Line("ST_3DDWithin", CUBE, box=_point(*CENTRE),
                             condition=f"ST_3DDWithin(p, {{box}}, {RADIUS})")]),
    Duel("&/& on PointZ", replace(SPACE, condition=lambda _: "p &/& {box}"),
         {OURS: "range3d (p)", "3D SP-GiST": "spgist (p spgist_geometry_ops_3d)"},
         [*reads.SMALL_LINES, reads.LARGE_BITMAP, reads.LARGE_COUNT]),
    Duel("geography",
         replace(POINT, columns=f"{_place('x', 'y')}::geography(Point) AS p",
                 point=_place("x0", "y0")),
         {OURS: "range3d (p)", "GiST": "gist (p)"},
         [Line("ST_DWithin", SQUARE, condition=f"ST_DWithin(p, {{box}}, {RADIUS} * 1.1)",
               box=_place(*CENTRE[:2])), reads.NEAREST_LINE]),
]


def _record_speedups(sheet: Sheet, duel: Duel) -> None:
    ratios = {}
    for metric, line in [*((reads.TIME, line.name) for line in duel.lines), (BUILD, BUILD_SECONDS)]:
        ours, *peers = (sheet.number(metric, line, label) for label in duel.indexes)
        if ours and any(peers):
            ratios[line] = min(peer for peer in peers if peer) / ours
    shapes = [ratio for line, ratio in ratios.items() if line != BUILD_SECONDS]
    if duel.has_mix and shapes:
        ratios[MIX] = geometric_mean(shapes)
    for line, ratio in ratios.items():
        sheet.record(SPEEDUP, line.removesuffix(", s"), OURS, ratio)


def measure_duel(trial: Trial, duel: Duel) -> None:
    trial.db.execute("CREATE EXTENSION IF NOT EXISTS btree_gist SCHEMA public")
    for contender in duel.contenders():
        trial.db.execute(f"DROP TABLE IF EXISTS {contender.table}")
        trial.build(contender)
    trial.db.execute("CHECKPOINT")
    for line in duel.lines:
        reads.measure_line(trial, line)
    _record_speedups(trial.sheet, duel)
