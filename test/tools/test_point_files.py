"""Point files as people save them give the same points, or a message that names the cause."""

import bz2
import gzip
import itertools
import lzma
import tempfile
import unittest
from pathlib import Path

from bench.point_files import PointFileError, read_point_file

POINTS = [[1.5, -2.0, 300.0], [4.25, 5.0, 0.001]]
PLAIN = "1.5,-2,300\n4.25,5,1e-3\n"
SPACED = PLAIN.replace(",", " ")
WITH_INTENSITY = SPACED.replace("\n", " 77\n")
REVERSED = "300,-2,1.5\n1e-3,5,4.25\n"
NUMBERED = "1,-2,1.5,300,oak\n2,5,4.25,1e-3,ash\n"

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
    "tabs and spaces": "1.5\t-2 300\n4.25 5\t1e-3\n",
    "tabs and spaces, wide": "1.5 -2\t300\t7\t8\t9\n4.25 5\t1e-3\t7\t8\t9\n",
    "decimal commas and spaces": "1,5 -2,0 300,0\n4,25 5,0 0,001\n",
    "Fortran": "1.5D+00 -2.0d0 3.0D+02\n4.25 5 1D-3\n",
    "count": "2\n" + SPACED,
    "count below the header": "//X Y Z Intensity\n2\n" + WITH_INTENSITY,
    "a count for each scan": "1\n1.5 -2 300 -9 1 2 3\n1\n4.25 5 1e-3 -9 1 2 3\n",
    "unnamed intensity": WITH_INTENSITY,
    "remarks after some rows": "1.5 -2 300 old oak\n4.25 5 1e-3\n",
    "pandas": "0,1,2\n" + PLAIN,
    "pandas with its index": ",0,1,2\n0,1.5,-2,300\n1,4.25,5,1e-3\n",
    "pandas with names": ";x;y;z\n0;1,5;-2;300\n1;4,25;5;0,001\n",
    "title with numbers": "Survey of 12 March 2024\nDate: 2024-03-12 10:00\n" + SPACED,
    "prose about axes": "# z is up, x is east, y is north\n" + PLAIN,
    "many comments": '# a 12 "inch pipe\n' * 300 + SPACED,
    "comments among the rows": '1.5 -2 300\n// moved "north\n4.25 5 1e-3\n',
    "normals": "normal_x,normal_y,normal_z,z,y,x\n0,0,1,300,-2,1.5\n0,0,1,1e-3,5,4.25\n",
    "survey names": "Point,Northing,Easting,Elevation,Code\n" + NUMBERED,
    "survey letters": "P,N,E,Z,D\n" + NUMBERED,
    "a long name after the axes": "X Y Z Return Number\n" + WITH_INTENSITY,
    "a lead-in": "# Columns: z, y, x\n" + REVERSED,
    "an unknown unit": "# z Mpc y Mpc x Mpc\n" + REVERSED.replace(",", " "),
    "a height's own unit": "z_masl,y,x\n" + REVERSED,
    "names between slashes": "# z/y/x\n" + REVERSED,
    "names between hyphens": "Z-Y-X\n" + REVERSED,
    "a line for each name": "# Column 1: z\n# Column 2: y (m)\n# Column 3: x\n" + REVERSED,
    "numbered remarks": "# 1. scanned\n# 2. levelled\n# 3. thinned\n" + PLAIN,
    "a date above four columns": "Surveyed 2024-03-12\n" + WITH_INTENSITY,
    "a note of two lines": 'x,y,z,note\n1.5,-2,300,"old\noak"\n4.25,5,1e-3\n',
    "gzip": gzip.compress(PLAIN.encode()),
    "xz": lzma.compress(PLAIN.encode()),
    "bzip2": bz2.compress(PLAIN.encode()),
}

REFUSED = [
    ("", "no row of numbers"),
    ("x,y,z\n", "no row of numbers"),
    ("1,2\n", "line 1: 2 values"),
    ("1,2,3\n4,5,6,7\n", "line 2: 4 values where the first row has 3"),
    ("1.5 2 3 4\n5 7 8\n", "line 2: 3 values where the first row has 4"),
    ("x,y,z\n1,2,3\n1,2,3,4\n", "line 3: 4 values where the header has 3"),
    ("x,y,z\n1,2,3,4\n", "line 1: .* do not line up with rows of 4"),
    ("Point ID X Y Z\n7 1 2 3\n", "line 1: .* do not line up with rows of 4"),
    ("id,x,y\n1,2.5,3.5\n", 'line 1: there is no z among "id", "x", "y"'),
    ("# id x y\n1 2.5 3.5\n", "there is no z"),
    ("x,y,intensity\n1,2,3\n", "there is no z"),
    ("x,y,normal_z\n1,2,3\n", "there is no z"),
    ("x,y,height,depth\n1,2,3,4\n", 'each of "height", "depth" could be z'),
    ("id,a,b\n1,2,3\n", "none of .* names an axis"),
    ("t,a,b,c\n0.5,2,3,4\n", "none of .* names an axis"),
    ("t a b c\n0.5 2 3 4\n", "none of .* names an axis"),
    (NUMBERED, "looks like a point's name or number.*--columns"),
    ("P1 1.5 2 3\n", "looks like a point's name or number"),
    ("636512,25,851003,05,411,01\n", "may also mark decimals"),
    ("1 234,5\t2 345,5\t3,5\n", "thousands separator"),
    ("# x y z\n1 2 3\n# z y x\n3 2 1\n", "line 3: this header puts x, y and z in other"),
    ('x,y,z,note\n1,2,3,"oak\n4,5,6,ash\n', "line 2: a quotation mark is not closed"),
    ("id,x,y,z,code\nP1,1,,,oak\nP2,4,5,6,ash\n", "line 2: a value is missing"),
    ("1.5m 2m 3m\n4 5 6\n", 'line 1: "1.5m" is not a finite number'),
    ("1 2 3\n***** 5 6\n", "line 2: .* is not a finite number"),
    ("id,x,y,z\nA,1,2,3\nB,1,2,3\nTotal,2,4,6\n", "line 4 looks like a total"),
    ("1 2 3\n4\n", "line 2: 1 values"),
    (b"LASF\0\0", r"(?s)LAS or LAZ.*las2txt -i \S*points.csv.*pdal translate"),
    ("ply\nformat ascii 1.0\nend_header\n1 2 3\n", "(?s)a PLY file.*pdal translate"),
    ("PLY \nformat ascii 1.0\nend_header\n1 2 3\n", "a PLY file"),
    ("ply\nformat ascii 1.0\nend_header\n1 2 3\n".encode("utf-16"), "a PLY file"),
    ("# .PCD v0.7\nFIELDS x y z\nDATA ascii\n1 2 3\n", "a PCD file"),
    ("# .PCD v0.7\nFIELDS x y z\nDATA ascii\n1 2 3\n".encode("utf-8-sig"), "a PCD file"),
    ("VERSION .7\nFIELDS x y z\nSIZE 4 4 4\nDATA ascii\n1 2 3\n", "a PCD file"),
    (b"ASTM-E57\1\0", "an E57 file"),
    ("1\n1\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n1 0 0 0\n", "a PTX file"),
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


def read(content, chosen=()):
    with tempfile.TemporaryDirectory() as directory:
        path = Path(directory, "points.csv")
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_point_file(path, chosen)


class ReadPoints(unittest.TestCase):
    def test_every_form_gives_the_same_points(self):
        for name, content in READABLE.items():
            with self.subTest(name):
                self.assertEqual(read(content).points.tolist(), POINTS)

    def test_names_are_matched_whatever_their_mark_unit_and_order(self):
        marks = ["", "#", "# ", "//", "// ", "% ", "! "]
        spellings = ["x|y|z", "X (m)|Y (m)|Z (m)", "x[US ft]|y[US ft]|z[US ft]", "x_m|y_m|z_m",
                     "posX|posY|posZ", "centre_x|centre_y|centre_z", "Lon|Lat|Alt", "Xmm|Ymm|Zmm"]
        for mark, spelling, order, (between_names, between_values) in itertools.product(
                marks, spellings, [(0, 1, 2, 3), (3, 2, 0, 1)], ["  ", ",,", "\t\t", ", ", " ,"]):
            names = [*spelling.split("|"), "Intensity"]
            content = mark + between_names.join(names[i] for i in order) + "\n" + "".join(
                between_values.join(str([*point, 77][i]) for i in order) + "\n" for point in POINTS)
            with self.subTest(content):
                self.assertEqual(read(content).points.tolist(), POINTS)

    def test_chosen_columns(self):
        for content, chosen in [(NUMBERED, "324"), ("c (m),B,a\n" + REVERSED, "abc"),
                                ("c b a\n" + REVERSED.replace(",", " "), "abc"),
                                ("x,y,z\n" + REVERSED, "321")]:
            with self.subTest(content):
                self.assertEqual(read(content, list(chosen)).points.tolist(), POINTS)
        with self.assertRaisesRegex(PointFileError, 'no single column "t" among "x", "y", "z"'):
            read("x,y,z\n" + PLAIN, ["x", "y", "t"])
        with self.assertRaisesRegex(PointFileError, "line 1: 3 values where x, y and z need 4"):
            read(PLAIN, ["2", "3", "4"])

    def test_notes_say_what_was_taken_and_what_to_check(self):
        for content, note in [
                ("Z (m),Y,X\n" + REVERSED,
                 'x = column 3 "X", y = column 2 "Y", z = column 1 "Z (m)" (named in line 1)'),
                (WITH_INTENSITY, "z = column 3 (the first three of 4"),
                ("0,1,2\n" + PLAIN, 'took line 1, "0,1,2", for the header'),
                ("5\n" + SPACED, "announces 5 points but holds 2")]:
            with self.subTest(content):
                self.assertIn(note, read(content).notes[-1])

    def test_a_refusal_names_its_cause(self):
        for content, message in REFUSED:
            with self.subTest(content), self.assertRaisesRegex(PointFileError, message):
                read(content)

    def test_missing_file(self):
        with self.assertRaisesRegex(PointFileError, "absent.csv: No such file"):
            read_point_file(Path("absent.csv"))
