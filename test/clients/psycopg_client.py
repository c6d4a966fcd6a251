"""Both types through psycopg, on the server that the PG* environment variables name."""

import math
import random
import struct
import unittest
from typing import NamedTuple

import psycopg
from psycopg.adapt import Dumper, Loader
from psycopg.pq import Format
from psycopg.types import TypeInfo


class Point(NamedTuple):
    x: float
    y: float
    z: float


class Box(NamedTuple):
    lo: Point
    hi: Point

    def holds(self, point):
        return all(lo <= value <= hi for lo, value, hi in zip(self.lo, point, self.hi))


def bits(value):
    numbers = value if isinstance(value, Point) else value.lo + value.hi
    return struct.pack(f"!{len(numbers)}d", *numbers)


def text(value):
    if isinstance(value, Box):
        return f"{text(value.lo)},{text(value.hi)}"
    return repr(tuple(value))


def from_numbers(numbers):
    return Point(*numbers) if len(numbers) == 3 else Box(Point(*numbers[:3]), Point(*numbers[3:]))


class TextLoader(Loader):
    def load(self, data):
        return from_numbers([float(part.strip(b"()")) for part in bytes(data).split(b",")])


class BinaryLoader(Loader):
    format = Format.BINARY

    def load(self, data):
        return from_numbers(struct.unpack(f"!{len(data) // 8}d", data))


def register(connection, name, python_type):
    info = TypeInfo.fetch(connection, name)
    info.register(connection)

    class TextDumper(Dumper):
        oid = info.oid

        def dump(self, value):
            return text(value).encode()

    class BinaryDumper(TextDumper):
        format = Format.BINARY

        def dump(self, value):
            return bits(value)

    for dumper, loader in (TextDumper, TextLoader), (BinaryDumper, BinaryLoader):
        connection.adapters.register_dumper(python_type, dumper)
        connection.adapters.register_loader(info.oid, loader)


def any_double():
    value = struct.unpack("d", random.randbytes(8))[0]
    return any_double() if math.isnan(value) else value


def random_box(coordinate):
    sides = [sorted([coordinate(), coordinate()]) for _ in range(3)]
    return Box(*(Point(*corner) for corner in zip(*sides)))


class ClientTest(unittest.TestCase):
    def setUp(self):
        random.seed(1)
        self.db = psycopg.connect()
        self.addCleanup(self.db.close)
        register(self.db, "point3d", Point)
        register(self.db, "bbox3d", Box)

    def test_strings_need_no_adapter(self):
        with psycopg.connect() as plain:
            row = plain.execute(
                "SELECT %s::point3d, point3d(1, 2, 3) <@ %s, point3d(%s::float8[])",
                ["1 2 3", "(0,0,0),(5,5,5)", [0.1, 0.2, 0.3]],
            ).fetchone()
        self.assertEqual(row, ("(1,2,3)", True, "(0.1,0.2,0.3)"))

    def test_values_keep_every_bit(self):
        values = [Point(-0.0, math.inf, 5e-324), Point(math.nan, -math.inf, 0.1)]
        values += [Point(any_double(), any_double(), any_double()) for _ in range(200)]
        values += [random_box(any_double) for _ in range(200)]
        for placeholder in "%t", "%b":
            for binary in False, True:
                for value in values:
                    cursor = self.db.execute(f"SELECT {placeholder}", [value], binary=binary)
                    self.assertEqual(bits(cursor.fetchone()[0]), bits(value))

    def test_box_as_parameter_of_prepared_statement(self):
        points = [Point(random.random(), random.random(), random.random()) for _ in range(20000)]
        self.db.execute("CREATE TEMP TABLE t (p point3d)")
        with self.db.cursor().copy("COPY t FROM STDIN (FORMAT binary)") as copy:
            for point in points:
                copy.write_row([point])
        self.db.execute("CREATE INDEX t_idx ON t USING range3d (p); ANALYZE t")
        self.db.execute("SET plan_cache_mode = force_generic_plan")

        boxes = [random_box(random.random) for _ in range(10)]
        for placeholder in "%t", "%b":
            for box in boxes:
                query = f"SELECT p FROM t WHERE p <@ {placeholder}"
                found = [row[0] for row in self.db.execute(query, [box], prepare=True)]
                self.assertEqual(sorted(found), sorted(filter(box.holds, points)))

        counts = self.db.execute(
            "SELECT sum(generic_plans), pg_stat_get_xact_numscans('t_idx'::regclass)"
            " FROM pg_prepared_statements WHERE statement ^@ 'SELECT p FROM t'"
        ).fetchone()
        self.assertEqual(counts, (2 * len(boxes), 2 * len(boxes)))


if __name__ == "__main__":
    unittest.main()
