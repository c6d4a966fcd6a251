"""The indexes that compete, each on a table of its own, in the form its users would write."""

from dataclasses import dataclass, replace
from typing import Callable

from .shapes import Shape

# Conditions refer to a probe: its corners {x0}..{z1}, and {box}, which is computed from them
# before the clock starts.
Condition = Callable[[Shape], str]


@dataclass(frozen=True)
class Contender:
    name: str
    label: str
    columns: str  # computed from x, y and z
    indexes: tuple[str, ...]
    condition: Condition
    extension: str = ""
    box: str = "0"
    point: str = "0"  # takes the place of `box` in a search for the nearest rows
    distance: str = ""  # empty if the index cannot order by distance
    recheck: str = ""  # removes the extra rows of an index that rounds; never timed
    has_oracle: bool = True  # if not, its answers are compared with the other contenders'
    nearest_among: str = "true"  # a condition on the rows of a nearest search
    is_clustered: bool = False

    @property
    def table(self) -> str:
        return "t_" + self.name.replace("-", "_")

    @property
    def index_names(self) -> list[str]:
        return [f"{self.table}_{number}" for number in range(len(self.indexes))]

    @property
    def create_indexes(self) -> list[str]:
        return [f"CREATE INDEX {name} ON {self.table} USING {definition}"
                for name, definition in zip(self.index_names, self.indexes)]


def _between(axis: str, expression: str = "") -> str:
    return f"{expression or axis} BETWEEN {{{axis}0}} AND {{{axis}1}}"


def _on_columns(shape: Shape) -> str:
    return " AND ".join(map(_between, shape.thin + shape.quarter))


def _on_separate_columns(shape: Shape) -> str:
    # A generic plan cannot tell which ranges are selective, so IS TRUE hides the wide ones.
    return " AND ".join([*map(_between, shape.thin),
                         *(f"({_between(axis)}) IS TRUE" for axis in shape.quarter)])


def _on_plane_and_column(shape: Shape) -> str:
    conditions = [_between("z")] if "z" in shape.thin else []
    if shape.thin != "z":
        conditions.append("p <@ {box}")
    elif shape.quarter:
        conditions.append("(p <@ {box}) IS TRUE")
    return " AND ".join(conditions)


RANGE3D = Contender(
    "range3d", "range3d", "point3d(x, y, z) AS p", ("range3d (p)",), lambda _: "p <@ {box}",
    box="bbox3d(point3d(x0, y0, z0), point3d(x1, y1, z1))",
    point="point3d(x0, y0, z0)", distance="p <-> {box}")
GROWN = replace(RANGE3D, name="range3d-grown", label="range3d, loaded by inserts")
COLUMNS = Contender(
    "range3d-columns", "range3d on columns", "x, y, z", ("range3d (x, y, z)",), _on_columns)
EXACT = replace(RANGE3D, name="range3d-exact", label="range3d, exact layers",
                indexes=("range3d (p) WITH (exact_layers)",))
DEPTHS = [replace(RANGE3D, name=f"depth{depth}", label=f"range3d, depth {depth}",
                  indexes=(f"range3d (p) WITH (depth = {depth})",)) for depth in (0, 1, 3, 4)]

CUBE_GIST = Contender(
    "cube", "cube GiST", "cube(ARRAY[x, y, z]) AS p", ("gist (p)",), lambda _: "p <@ {box}",
    extension="cube", box="cube(ARRAY[x0, y0, z0], ARRAY[x1, y1, z1])",
    point="cube(ARRAY[x0, y0, z0])", distance="p <-> {box}")
POSTGIS_SPGIST = Contender(
    "postgis-spgist", "PostGIS 3D SP-GiST", "ST_MakePoint(x, y, z) AS p",
    ("spgist (p spgist_geometry_ops_3d)",), lambda _: "p &/& {box}", extension="postgis",
    box="ST_MakeLine(ST_MakePoint(x0, y0, z0), ST_MakePoint(x1, y1, z1))")
POSTGIS_GIST = replace(
    POSTGIS_SPGIST, name="postgis-gist", label="PostGIS n-D GiST",
    indexes=("gist (p gist_geometry_ops_nd)",), condition=lambda _: "p &&& {box}",
    point="ST_MakePoint(x0, y0, z0)", distance="p <<->> {box}",
    recheck=" AND ".join(_between(axis, f"ST_{axis}(p)") for axis in "xyz"))
BTREE_GIST = Contender(
    "btree-gist", "btree_gist", "x, y, z", ("gist (x, y, z)",), _on_columns, extension="btree_gist")
BTREES = Contender(
    "btrees", "three B-trees", "x, y, z", ("btree (x)", "btree (y)", "btree (z)"),
    _on_separate_columns)
GIST_2D = Contender(
    "gist-2d", "2D GiST and B-tree", "point(x, y) AS p, z", ("gist (p)", "btree (z)"),
    _on_plane_and_column, box="box(point(x0, y0), point(x1, y1))")

PEERS_3D = [CUBE_GIST, POSTGIS_GIST, POSTGIS_SPGIST]
PEERS = [*PEERS_3D, BTREE_GIST, BTREES, GIST_2D]

# What --peers accepts.
CHOICES: dict[str, list[Contender]] = {
    "all": PEERS, "3d": PEERS_3D, "depths": DEPTHS, "none": [],
    **{contender.name: [contender] for contender in [*PEERS, COLUMNS, EXACT, *DEPTHS]}}
