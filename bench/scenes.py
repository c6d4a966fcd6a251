"""The tables on which regions are measured: points, and districts that cover them."""

import lzma
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .cluster import Connection, value
from .datasets import Dataset
from .point_files import Points

TOWNS = 3000
TOWN_POINTS = 568_000
DRAWN_DISTRICTS = 3000
DETAILED_DISTRICTS = 100
DETAILED_VERTICES = 4000


@dataclass(frozen=True)
class Scene:
    """Its SQL makes a geometry and a geography of a row of the table `source`."""

    geometry: str
    geography: str
    srid: int


# A unit becomes about a metre on the globe.
PROJECTED = Scene("ST_SetSRID(ST_MakePoint(x, y, z), 2992)::geometry(PointZ, 2992)",
                  "ST_MakePoint(x * 1e-5, y * 1e-5)::geography(Point)", 2992)
IN_DEGREES = Scene("ST_Point(x, y, 4326)::geometry(Point, 4326)",
                   "ST_MakePoint(x, y)::geography(Point)", 4326)


def load_districts(db: Connection, path: Path) -> None:
    """Reads lines of a name, a tab and a polygon in degrees as hex EWKB, perhaps xz-compressed."""
    db.execute("CREATE TABLE districts (name text, geom geometry)")
    content = lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()
    with db.cursor().copy("COPY districts FROM STDIN") as copy:
        copy.write(content)


def towns_in_districts(db: Connection, name: str) -> Dataset:
    """Blobs of 1 to 50 km, with sizes by Zipf's law. A town's rows lie all over the table."""
    centres: Points = np.array(db.execute("""
        SELECT ST_X(point.geom), ST_Y(point.geom)
        FROM districts, (SELECT %s / count(*)::int + 1 FROM districts) each (towns),
             ST_Dump(ST_GeneratePoints(geom, towns, 1)) point
        """, [TOWNS]).fetchall())
    random = np.random.default_rng(1)
    centres = random.permutation(centres)[:TOWNS]
    sizes = 1 / np.arange(1, len(centres) + 1)
    town = random.choice(len(centres), TOWN_POINTS, p=sizes / sizes.sum())
    widths = np.exp(random.uniform(np.log(0.01), np.log(0.5), len(centres)))
    places = centres[town] + random.standard_normal((TOWN_POINTS, 2)) * widths[town, None]
    points = np.column_stack([places.clip([-180, -90], [180, 90]), np.zeros(TOWN_POINTS)])
    return Dataset(f"towns in {name}", points, points[:0])


def draw_districts(db: Connection, scene: Scene, rows: int) -> None:
    """The cells around some of the points."""
    db.execute(f"""
        CREATE TABLE districts AS SELECT cell.path[1]::text AS name, cell.geom
        FROM (SELECT ST_Collect(ST_Force2D({scene.geometry})) AS sites FROM source
              WHERE id < {rows} AND id % {max(1, rows // DRAWN_DISTRICTS)} = 0) some_rows,
             ST_Dump(ST_VoronoiPolygons(sites)) cell""")


def derive_districts(db: Connection, points: str) -> None:
    """Makes `detailed`, and of both tables a copy in pieces. Each has GiST, as it would in use."""
    db.execute(f"""
        CREATE TABLE detailed AS
        SELECT name, ST_Segmentize(geom, ST_Perimeter(geom) / {DETAILED_VERTICES}) AS geom
        FROM districts d
        ORDER BY (SELECT count(*) FROM {points} p WHERE p.geom && d.geom) DESC, name
        LIMIT {DETAILED_DISTRICTS}""")
    for table in "districts", "detailed":
        db.execute(f"CREATE TABLE {table}_cut AS "
                   f"SELECT name, ST_Subdivide(geom) AS geom FROM {table}")
        for name in table, f"{table}_cut":
            db.execute(f"CREATE INDEX ON {name} USING gist (geom)")
            db.execute(f"VACUUM ANALYZE {name}")


def diagonal_route(db: Connection, points: str, srid: int) -> str:
    """A winding line of 500 edges across nine tenths of the points on each axis, as a literal."""
    return "'" + str(value(db, f"""
        SELECT ST_MakeLine(ST_Point(x[1] + (x[2] - x[1]) * (i / 500.0 + sin(i / 20.0) / 40),
                                    y[1] + (y[2] - y[1]) * i / 500.0, {srid}) ORDER BY i)::text
        FROM (SELECT percentile_cont(ARRAY[0.05, 0.95]) WITHIN GROUP (ORDER BY ST_X(geom)) x,
                     percentile_cont(ARRAY[0.05, 0.95]) WITHIN GROUP (ORDER BY ST_Y(geom)) y
              FROM {points}) sides, generate_series(0, 500) i""")) + "'::geometry"
