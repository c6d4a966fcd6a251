"""Runs the same PostGIS queries before and after one CREATE INDEX, in a throwaway cluster."""

import argparse
import re
import sys
from pathlib import Path

import psycopg

from . import datasets, tables
from .before_after import (GIST_INDEXES, NO_INDEX, PLACES, QUESTIONS, Comparison, Question, compare,
                           create_points, statements)
from .cluster import Cluster, Connection, timed, value
from .point_files import PointFileError, read_point_file
from .query import WrongAnswer
from .report import cell, table
from .results import progress
from .shapes import ProbeMaker

CLEAR_GAIN = 1.8
CLEAR_LOSS = 1.5


def _columns(text: str) -> list[str]:
    columns = [column.strip() for column in text.split(",")]
    if len(columns) not in (2, 3) or len(set(filter(None, columns))) != len(columns):
        raise argparse.ArgumentTypeError(
            f'"{text}" is not two or three different columns, as in 2,3,4')
    return columns


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/demo", description=__doc__)
    source = parser.add_mutually_exclusive_group()
    source.add_argument("file", nargs="?", type=Path,
                        help="points as text, such as CSV, XYZ, ASC or PTS; it may be compressed "
                        "by gzip, xz or bzip2")
    source.add_argument("--rows", type=datasets.row_count, default=500_000,
                        help="how many uniform points to generate instead (default 500k)")
    parser.add_argument("--columns", type=_columns, default=[], metavar="X,Y[,Z]",
                        help="the file's columns, by name or by number from 1 (default: by the "
                        "header's names, or else the first three)")
    options = parser.parse_args()
    if options.columns and not options.file:
        parser.error("--columns needs a file")
    return options


def _dataset(options: argparse.Namespace) -> datasets.Dataset:
    if options.file:
        progress(f"Reading {options.file}")
        file = read_point_file(options.file, options.columns)
        name, points, notes = options.file.name, file.points, file.notes
    else:
        name, points, notes = "Uniform", datasets.generate("uniform", options.rows).points, []
    print(f"\n{name}: {len(points):,} points", *notes, sep="\n  ")
    return datasets.Dataset(name, points, points[:0])


def _create_index(db: Connection, name: str, method: str) -> None:
    sql = f"CREATE INDEX {name} ON points USING {method};"
    seconds = timed(db, sql)
    size = value(db, "SELECT pg_size_pretty(pg_relation_size(%s))", name)
    print(f"  {sql}  -- {seconds:.1f} s, {size}", flush=True)


def _create_sides(dataset: datasets.Dataset) -> tuple[Connection, Connection]:
    """A copied database has the very same GiST indexes and statistics, and needs no build."""
    before = Cluster({"fsync": "off"}).db
    tables.load_source(before, dataset)
    create_points(before, len(dataset.points))
    before.execute("DROP TABLE source")
    print("\nBefore: points (id int, geom geometry(PointZ)), with PostGIS's indexes", flush=True)
    for name, method in GIST_INDEXES.items():
        _create_index(before, name, method)

    print("After: a copy of that database, with one more index", flush=True)
    before.execute(f"CREATE DATABASE after TEMPLATE {before.info.dbname} STRATEGY file_copy")
    after = psycopg.connect(before.info.dsn, dbname="after", autocommit=True,
                            prepare_threshold=None)
    _create_index(after, "range3d", "range3d (geom)")
    return before, after


def _legend(questions: list[Question]) -> str:
    names: dict[str, list[str]] = {}
    for question in questions:
        names.setdefault(re.sub(r"\{(\w+)\}", r":\1", question.sql), []).append(question.name)
    return "\n".join(f"  {sql};  -- {', '.join(uses)}" for sql, uses in names.items())


def _table_row(name: str, comparison: Comparison) -> list[str]:
    old, new = comparison.before, comparison.after
    return [name, f"{old.rows:,.0f}", f"{'/'.join(old.indexes)} → {'/'.join(new.indexes)}",
            f"{old.pages:,.0f} → {new.pages:,.0f}",
            f"{cell(old.milliseconds)} → {cell(new.milliseconds)}", f"{comparison.speed_up:.1f}x"]


def _table(comparisons: dict[str, Comparison]) -> str:
    return table(["Query", "Rows", "Index in the plan", "Pages", "Time, ms", "Speed-up"],
                 [_table_row(name, comparison) for name, comparison in comparisons.items()])


def _verdict(comparison: Comparison) -> str:
    if comparison.after.indexes == [NO_INDEX]:
        return "The planner read the whole table"
    if comparison.speed_up >= CLEAR_GAIN:
        return "Clearly faster"
    return "Little or no gain" if comparison.speed_up > 1 / CLEAR_LOSS else "Slower"


def _verdicts(comparisons: dict[str, Comparison]) -> str:
    names: dict[str, list[str]] = {}
    for name, comparison in comparisons.items():
        names.setdefault(_verdict(comparison), []).append(name)
    return "\n".join(f"{verdict}: {', '.join(names[verdict])}." for verdict in sorted(names))


def main() -> None:
    dataset = _dataset(_options())
    before, after = _create_sides(dataset)
    heights = dataset.points[:, 2]
    is_flat = heights.min() == heights.max()
    if is_flat:
        print("\nAll points have the same z, so the 3D queries are left out.")
    questions = [question for question in QUESTIONS if not (is_flat and question.needs_z)]
    maker = ProbeMaker(dataset.points)
    sql = {question.name: statements(question, maker) for question in questions}
    comparisons = compare(before, after, sql)

    print(f"\nThe same SQL, before → after:\n{_legend(questions)}\n\n{_table(comparisons)}\n")
    print(f"All {sum(map(len, sql.values()))} answers are the same before and after.")
    print(_verdicts(comparisons))
    print(f"Medians of up to {PLACES} places, from EXPLAIN ANALYZE, with planning and the table's "
          "pages included.\nThe sides took turns, and the speed-up is the median over the turns.")


if __name__ == "__main__":
    try:
        main()
    except (PointFileError, WrongAnswer, psycopg.Error) as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(130)
