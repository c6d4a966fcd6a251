"""Loads a data set once, into the table `source`, and fills the contenders' tables from it."""

import numpy as np

from .cluster import Connection, timed, value
from .contenders import Contender
from .datasets import Dataset
from .point_files import Points

COPY_HEADER = b"PGCOPY\n\xff\r\n\0" + bytes(8)
COPY_TRAILER = b"\xff\xff"
COPY_ROW = np.dtype([("fields", ">i2"), ("id_size", ">i4"), ("id", ">i4"),
                     ("axes", [("size", ">i4"), ("value", ">f8")], 3)])
COPY_ROWS_AT_ONCE = 10_000


def _copy_rows(points: Points, first_id: int) -> bytes:
    rows = np.empty(len(points), COPY_ROW)
    rows["fields"], rows["id_size"], rows["axes"]["size"] = 4, 4, 8
    rows["id"] = np.arange(first_id, first_id + len(points))
    rows["axes"]["value"] = points
    return rows.tobytes()


def load_source(db: Connection, dataset: Dataset) -> None:
    """Also drops the tables of the data set before."""
    db.execute("DROP SCHEMA IF EXISTS postgres CASCADE; CREATE SCHEMA postgres")
    with db.transaction():
        db.execute("CREATE UNLOGGED TABLE source (id int, x float8, y float8, z float8)")
        with db.cursor().copy("COPY source FROM STDIN (FORMAT binary, FREEZE)") as copy:
            copy.write(COPY_HEADER)
            for points, first_id in (dataset.points, 0), (dataset.later, len(dataset.points)):
                for start in range(0, len(points), COPY_ROWS_AT_ONCE):
                    some = points[start:start + COPY_ROWS_AT_ONCE]
                    copy.write(_copy_rows(some, first_id + start))
            copy.write(COPY_TRAILER)


def index_source(db: Connection) -> None:
    """Lets the measures that insert read `source` in batches."""
    db.execute("CREATE INDEX IF NOT EXISTS source_id ON source (id); ANALYZE source")


def select_source(contender: Contender, start: int, stop: int) -> str:
    return f"SELECT id, {contender.columns} FROM source WHERE id >= {start} AND id < {stop}"


def create_table(db: Connection, contender: Contender, rows: int) -> None:
    if contender.extension:
        db.execute(f"CREATE EXTENSION IF NOT EXISTS {contender.extension} SCHEMA public CASCADE")
    db.execute(f"CREATE TABLE {contender.table} AS {select_source(contender, 0, rows)}")
    if rows:
        settle(db, contender)


def settle(db: Connection, contender: Contender) -> None:
    """Sets hint bits and the visibility map, and leaves the indexes as they are."""
    db.execute(f"VACUUM (ANALYZE, INDEX_CLEANUP OFF) {contender.table}")


def build_indexes(db: Connection, contender: Contender) -> float:
    """Returns the seconds taken."""
    db.execute("CHECKPOINT")
    return timed(db, *contender.create_indexes)


def cluster(db: Connection, contender: Contender) -> float:
    """Returns the seconds taken."""
    seconds = timed(db, f"CLUSTER {contender.table} USING {contender.index_names[0]}")
    settle(db, contender)
    return seconds


def index_bytes(db: Connection, contender: Contender) -> int:
    return int(value(db, "SELECT pg_indexes_size(%s)", contender.table))


def prewarm(db: Connection, contender: Contender) -> None:
    db.execute("CREATE EXTENSION IF NOT EXISTS pg_prewarm SCHEMA public")
    for relation in contender.table, *contender.index_names:
        db.execute("SELECT pg_prewarm(%s)", [relation])
