"""CSV files as people save them give the same points, or a message that names the cause."""

import bz2
import gzip
import lzma
import tempfile
import unittest
from pathlib import Path

from bench.csv_points import CsvError, read_points

POINTS = [[1.5, -2.0, 300.0], [4.25, 5.0, 0.001]]
PLAIN = "1.5,-2,300\n4.25,5,1e-3\n"

READABLE = {
    "plain": PLAIN,
    "header": "x,y,z\n" + PLAIN,
    "other names": "Easting,Northing,Height (ft)\n" + PLAIN,
    "title and comment": "Survey of 2024\n\n# by lidar\nx,y,z\n" + PLAIN,
    "units": "x,y,z\nm,m,ft\n" + PLAIN,
    "no final newline": PLAIN.rstrip(),
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "blank rows": "\n1.5,-2,300\n,,\n  \n4.25,5,1e-3\n\n",
    "trailing delimiter": PLAIN.replace("\n", ",\n"),
    "padded": PLAIN.replace(",", " , "),
    "quoted": '"x","y","z"\n"1.5","-2","300"\n"4.25","5","1e-3"\n',
    "semicolons": PLAIN.replace(",", ";"),
    "decimal commas": "sep=;\nx;y;z\n1,5;-2;300\n4,25;5;0,001\n",
    "tabs": PLAIN.replace(",", "\t"),
    "aligned by spaces": "  1.5   -2   300\n  4.25   5  1e-3\n",
    "typeset minus": PLAIN.replace("-2", "\N{MINUS SIGN}2"),
    "named among others": "id,Z,note,X,Y\n7,300,a b,1.5,-2\n8,1e-3,,4.25,5\n",
    "joined files": "x,y,z\n1.5,-2,300\nx,y,z\n4.25,5,1e-3\n",
    "UTF-8 mark": PLAIN.encode("utf-8-sig"),
    "UTF-16": ("x,y,z\r\n" + PLAIN).encode("utf-16"),
    "code page": ("x,y,h\N{LATIN SMALL LETTER O WITH DIAERESIS}he\n" + PLAIN).encode("cp1252"),
    "gzip": gzip.compress(PLAIN.encode()),
    "xz": lzma.compress(PLAIN.encode()),
    "bzip2": bz2.compress(PLAIN.encode()),
}

REFUSED = [
    ("", "no row of numbers"),
    ("x,y,z\n", "no row of numbers"),
    ("1,2\n", "line 1: 2 values"),
    ("1,2,3,4\n", "line 1: 4 values.*header"),
    ("x,y,z\n1,2,3,4\n", "line 2: 4 values where the header has 3"),
    ("1,2,oops\n4,5,6\n", 'line 1: "oops" is not a finite number'),
    ("1,2,3\n\n4,NaN,6\n", 'line 3: "NaN" is not a finite number'),
    ("NaN,NaN,NaN\n1,2,3\n", 'line 1: "NaN" is not a finite number'),
    ("#DIV/0!,2,3\n4,5,6\n", 'line 1: "#DIV/0!" is not a finite number'),
    ('"1,234.5",5,6\n', 'line 1: "1,234.5" has a thousands separator'),
    ("1,2,3\n4,,6\n", "line 2: a value is missing"),
    ("1,2,1e999\n", 'line 1: "1e999" is out of range'),
    ('"1,234",5,6\n', '"1,234" could mean thousands'),
    ("1,5;2;3\n1.234;5;6\n", 'line 2: "1.234" has a point'),
    (PLAIN.encode("utf-16-le"), "UTF-16"),
    (b"PK\x03\x04", "spreadsheet"),
    (lzma.compress(PLAIN.encode())[:-20], "compressed data is damaged"),
]


def read(content):
    with tempfile.TemporaryDirectory() as directory:
        path = Path(directory, "points.csv")
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_points(path).tolist()


class ReadPoints(unittest.TestCase):
    def test_every_form_gives_the_same_points(self):
        for name, content in READABLE.items():
            with self.subTest(name):
                self.assertEqual(read(content), POINTS)

    def test_a_refusal_names_its_cause(self):
        for content, message in REFUSED:
            with self.subTest(content), self.assertRaisesRegex(CsvError, message):
                read(content)

    def test_missing_file(self):
        with self.assertRaisesRegex(CsvError, "absent.csv: No such file"):
            read_points(Path("absent.csv"))
