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
    "units in the cells": "1.5m -2m 300m\n4.25 5 1e-3\n",
    "units after a space": "1.5 m,-2 m,300 m\n4.25 m,5 M,1e-3 metres\n",
    "units and decimal commas": "x;y;z\n1,5;-2;300 ft\n4,25;5;0,001 ft\n",
    "units between tabs": "1.5\t-2\t300 m\n4.25\t5\t1e-3 m\n",
    "degree signs": "lon,lat,alt\n1.5°,-2°,300\n4.25°,5°,1e-3\n",
    "gzip": gzip.compress(PLAIN.encode()),
    "xz": lzma.compress(PLAIN.encode()),
    "bzip2": bz2.compress(PLAIN.encode()),
}

REFUSED = [
    ("", "no row of numbers"),
    ("x,y,z\n", "no row of numbers"),
    ("1,2\n3,4,5\n", "line 1: 2 values"),
    ("1,2,3\n4,5,6,7\n", "line 2: 4 values where the first row has 3"),
    ("1.5 2 3 4\n5 7 8\n", "line 2: 3 values where the first row has 4"),
    ("x,y,z\n1,2,3\n1,2,3,4\n", "line 3: 4 values where the header has 3"),
    ("x,y,z\n1,2,3,4\n", "line 1: .* do not line up with rows of 4"),
    ("Point ID X Y Z\n7 1 2 3\n", "line 1: .* do not line up with rows of 4"),
    ("id,x,z\n1,2.5,3.5\n", 'line 1: there is no y among "id", "x", "z"'),
    ("Point ID lat lon\n7 1.5 2.5\n", "do not line up with rows of 3"),
    ("# x y\n1 2\n# y x\n2 1\n", "line 3: this header puts"),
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
    ("id,x,y,z,code\nP1,1,,,oak\n", "no row is a whole point: each lacks its y"),
    ("1,2,3 m\n4,5,6 ft\n", "line 2: column 3 is in ft here but in m in line 1"),
    ("x,y,z\n1,2,3 kg\n", 'line 2: "3 kg" is not a finite number'),
    ("x,y,z\n1,2,3 S\n", 'line 2: "3 S" is not a finite number'),
    ("12.5S,77.25W,150\n", 'line 1: "S" is neither east nor west.*--columns'),
    ("lat,N/S,lon,E/W\n12.5,S,77.25,O\n", 'line 2: "O" is neither east nor west'),
    ("lat,N/S,lon,E/W\n12.5,S,77.25,W\n12.5,,77.25,W\n", 'line 3: "" is neither north'),
    ("lat,N/S,lon,E/W\n-12.5,N,77.25,W\n", "line 2: -12.5 is negative but marked north"),
    ("lat,N/S,lon,E/W\n1230.0,S,07715.0,W\n", "line 2: .* too large for degrees"),
    ("lat,lon\n12°30'00\"S,77°15'00\"W\n", "line 2: .* has degrees and minutes"),
    ("X,Y,Z\n412000.5,5300100.5,32\n", "column 3 looks like a UTM zone.*--columns"),
    ("412000.5 5300100.5 32 98.5\n", "column 3 looks like a UTM zone"),
    ("32U,412000.5,5300100.5\n", "column 1 looks like a UTM zone"),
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
    ("1,2,3\n\n4,inf,6\n", 'line 3: "inf" is not a finite number'),
    ("#DIV/0!,2,3\n4,5,6\n", 'line 1: "#DIV/0!" is not a finite number'),
    ('"1,234.5",5,6\n', 'line 1: "1,234.5" has a thousands separator'),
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

    def check_points(self, contents, points, note="", chosen=()):
        for content in contents:
            with self.subTest(content):
                file = read(content, chosen)
                self.assertEqual(file.points.tolist(), points)
                self.assertIn(note, "\n".join(file.notes))

    def test_south_and_west_are_negative(self):
        beside = "12.5,S,77.25,W,150\n1.5,N,2.5,E,9\n"
        points = [[-77.25, -12.5, 150], [2.5, 1.5, 9]]
        self.check_points([
            "Latitude,N/S,Longitude,E/W,Height,\n" + beside,
            "lat,ns,lon,ew,alt\n" + beside.lower(),
            "lat,lat_dir,lon,lon_dir,alt\n" + beside,
            "lat,,lon,,alt\n" + beside,
            "GPSLatitude,GPSLatitudeRef,GPSLongitude,GPSLongitudeRef,GPSAltitude\n"
            "12.5,South,77.25,West,150\n1.5,North,2.5,East,9\n",
            "a,lat,b,lon,alt\nS,12.5,W,77.25,150\nN,1.5,E,2.5,9\n",
            "lat,lon,alt,E/W,N/S\n12.5,77.25,150,W,S\n1.5,2.5,9,E,N\n",
            "lat,N/S,lon,E/W,alt\n-12.5,S,-77.25,W,150\n1.5,N,2.5,E,9\n",
            "lat,lon,alt\n12.5S,77.25 W,150\n1.5° N,2.5E,9\n",
            "W77.25,S 12.5,150\nE2.5,N1.5,9\n"], points, "negative where the file says south")
        self.check_points([beside], points, chosen=["3", "1", "5"])
        self.check_points(["Lat (°S),Lon (°W),alt\n12.5,77.25,150\n"], points[:1])

    def test_other_compass_letters_change_no_sign(self):
        self.check_points(["lat,lon,heading,alt\n12.5,77.25,W,150\n",
                           "lat,wind,lon,alt\n12.5,S,77.25,150\n",
                           "Lat (N/S),Lon (E/W),alt\n12.5,77.25,150\n"], [[77.25, 12.5, 150]])
        self.check_points(["easting,northing,hemisphere,height\n412000,5300100,S,98\n"],
                          [[412000, 5300100, 98]])

    def test_0_1_2_is_a_point_below_a_header_or_a_count(self):
        above = ['"X","Y","Z"', "x;y;z", "# x y z", "a b c", "2"]
        self.check_points([f"{line}\n0 1 2\n7 3 5\n" for line in above], [[0, 1, 2], [7, 3, 5]])

    def test_points_without_z_are_2d(self):
        self.check_points([
            "n,when,Lat,Lon,speed\n1,noon,48.5,9.25,3\n", "9.25,48.5\n", "9,25 48,5\n",
            "9,25;48,5\n", "# id x y\n1 9.25 48.5\n", "x,y,normal_z\n9.25,48.5,1\n",
            "lat,lon,ele\n48.5,9.25,\n", "0,1\n9.25,48.5\n", ",0,1\n0,9.25,48.5\n"],
            [[9.25, 48.5, 0]], "the points are 2D")
        self.check_points(["48.5,9.25,7\n"], [[9.25, 48.5, 0]], "2D", chosen=["2", "1"])

    def test_rows_that_lack_a_coordinate_are_left_out_and_named(self):
        gaps = ["7,8,", "7,8", "7,8,NaN", "7,8,N/A", "7,8,null", '7,8,""']
        self.check_points([f"x,y,z\n{gap}\n{PLAIN}" for gap in gaps], POINTS,
                          "left out 1 row with no z: line 2")
        self.check_points(["7,8,\n" + PLAIN], POINTS, "left out 1 row with no z: line 1")
        self.check_points(["x,y,z\n" + PLAIN + ",,3\n" * 6], POINTS,
                          "left out 6 rows with no x or y: lines 4, 5, 6, 7, 8, ...")

    def test_a_utm_zone_is_not_z(self):
        place = "412000.5,5300100.5"
        self.check_points([f"E,N,Z,Elevation\n{place},32,41\n",
                           f"UTM_X,UTM_Y,UTM_Z,alt\n{place},32U,41\n",
                           f"easting,northing,zone,h\n{place},32,41\n",
                           f"x,y,height\n{place},41\n"], [[412000.5, 5300100.5, 41]])
        self.check_points([f"X,Y,Z\n{place},32U\n", f"x,y,UTM zone\n{place},32\n"],
                          [[412000.5, 5300100.5, 0]], "2D")
        self.check_points([f"x,y,z\n{place},32\n"], [[412000.5, 5300100.5, 32]], chosen="xyz")

    def test_a_refusal_names_its_cause(self):
        for content, message in REFUSED:
            with self.subTest(content), self.assertRaisesRegex(PointFileError, message):
                read(content)

    def test_missing_file(self):
        with self.assertRaisesRegex(PointFileError, "absent.csv: No such file"):
            read_point_file(Path("absent.csv"))
