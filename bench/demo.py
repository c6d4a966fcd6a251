"""A short run of the benchmark: range3d beside cube GiST, on boxes of about a hundred rows."""

import argparse
import sys

import psycopg

from . import datasets, reads
from .cluster import Cluster
from .contenders import CUBE_GIST, RANGE3D
from .point_files import PointFileError
from .query import WrongAnswer
from .report import cell, metric_table, table
from .results import Sheet, progress
from .trial import BUILD, Trial


def _comparison(sheet: Sheet) -> str:
    rows = []
    for line in sheet.figures[reads.TIME]:
        pages, micros = ([sheet.number(metric, line, contender.label) or 0
                          for contender in (RANGE3D, CUBE_GIST)]
                         for metric in (reads.INDEX_PAGES, reads.TIME))
        rows.append([line, *map(cell, [sheet.number(reads.ROWS, line, RANGE3D.label), *pages,
                                       *micros]), f"{micros[1] / micros[0]:.1f}x"])
    header = ["Box", "Rows", "range3d pages", "GiST pages", "range3d µs", "GiST µs", "Speed-up"]
    return table(header, rows)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/demo", description=__doc__)
    source = parser.add_mutually_exclusive_group()
    source.add_argument("file", nargs="?", help="a CSV of x, y, z, with or without a header; "
                        "it may be compressed by gzip, xz or bzip2")
    source.add_argument("--rows", type=datasets.row_count, default=500_000,
                        help="how many uniform points to generate instead (default 500k)")
    options = parser.parse_args()

    if options.file:
        progress(f"Reading {options.file}")
    dataset = (datasets.read(options.file) if options.file
               else datasets.generate("uniform", options.rows))
    trial = Trial(Cluster({"fsync": "off"}), dataset)
    for contender in RANGE3D, CUBE_GIST:
        trial.build(contender)
    for line in reads.SMALL_LINES:
        reads.measure_line(trial, line)

    print(f"\n{trial.sheet.title}\n\n{metric_table(trial.sheet, BUILD)}\n")
    print(_comparison(trial.sheet))
    print("\nPages are index pages read; times include fetching the rows. Both are means a query."
          "\nEvery answer of both indexes agreed with a direct search of the points.")


if __name__ == "__main__":
    try:
        main()
    except (PointFileError, WrongAnswer, psycopg.Error) as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(130)
