"""Runs the same PostGIS queries before and after one CREATE INDEX, in a throwaway cluster."""

import argparse
import re
import sys
from pathlib import Path

import psycopg

from . import datasets, tables
from .before_after import (GIST_INDEXES, NO_INDEX, PLACES, QUESTIONS, Run, Summary,
                           check_same_answers, create_points, run, statements, summarise)
from .cluster import Cluster, Connection, timed, value
from .point_files import PointFileError, read_point_file
from .query import WrongAnswer
from .report import cell, table
from .results import progress
from .shapes import ProbeMaker

CLEAR_GAIN = 1.5  # times move by up to a half between runs


def _three_columns(text: str) -> list[str]:
    columns = [column.strip() for column in text.split(",")]
    if len(columns) != 3 or len(set(filter(None, columns))) != 3:
        raise argparse.ArgumentTypeError(f'"{text}" is not three different columns, as in 2,3,4')
    return columns


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/demo", description=__doc__)
    source = parser.add_mutually_exclusive_group()
    source.add_argument("file", nargs="?", type=Path,
                        help="points as text, such as CSV, XYZ, ASC or PTS; it may be compressed "
                        "by gzip, xz or bzip2")
    source.add_argument("--rows", type=datasets.row_count, default=500_000,
                        help="how many uniform points to generate instead (default 500k)")
    parser.add_argument("--columns", type=_three_columns, default=[], metavar="X,Y,Z",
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


def _run_all(db: Connection, sql: dict[str, list[str]]) -> dict[str, list[Run]]:
    return {name: [run(db, statement) for statement in places] for name, places in sql.items()}


def _legend() -> str:
    names: dict[str, list[str]] = {}
    for question in QUESTIONS:
        names.setdefault(re.sub(r"\{(\w+)\}", r":\1", question.sql), []).append(question.name)
    return "\n".join(f"  {sql};  -- {', '.join(uses)}" for sql, uses in names.items())


def _comparison(pairs: dict[str, tuple[Summary, Summary]]) -> str:
    return table(
        ["Query", "Rows", "Index in the plan", "Pages", "Time, ms", "Speed-up"],
        [[name, f"{old.rows:,.0f}", f"{'/'.join(old.indexes)} → {'/'.join(new.indexes)}",
          f"{old.pages:,.0f} → {new.pages:,.0f}",
          f"{cell(old.milliseconds)} → {cell(new.milliseconds)}",
          f"{old.milliseconds / new.milliseconds:.1f}x"] for name, (old, new) in pairs.items()])


def _verdict(old: Summary, new: Summary) -> str:
    if new.indexes == [NO_INDEX]:
        return "The planner read the whole table"
    speed_up = old.milliseconds / new.milliseconds
    if speed_up >= CLEAR_GAIN:
        return "Clearly faster"
    return "Little or no gain" if speed_up > 1 / CLEAR_GAIN else "Slower"


def _verdicts(pairs: dict[str, tuple[Summary, Summary]]) -> str:
    names: dict[str, list[str]] = {}
    for name, pair in pairs.items():
        names.setdefault(_verdict(*pair), []).append(name)
    return "\n".join(f"{verdict}: {', '.join(names[verdict])}." for verdict in sorted(names))


def main() -> None:
    dataset = _dataset(_options())
    db = Cluster({"fsync": "off"}).db
    tables.load_source(db, dataset)
    create_points(db, len(dataset.points))
    maker = ProbeMaker(dataset.points)
    sql = {question.name: statements(question, maker) for question in QUESTIONS}

    print("\nBefore: points (id int, geom geometry(PointZ)), with PostGIS's indexes", flush=True)
    for name, method in GIST_INDEXES.items():
        _create_index(db, name, method)
    before = _run_all(db, sql)
    print("After: one more index", flush=True)
    _create_index(db, "range3d", "range3d (geom)")
    after = _run_all(db, sql)
    for name in sql:
        check_same_answers(before[name], after[name])

    pairs = {name: (summarise(before[name]), summarise(after[name])) for name in sql}
    print(f"\nThe same SQL, before → after:\n{_legend()}\n\n{_comparison(pairs)}\n")
    print(f"All {sum(map(len, sql.values()))} answers are the same before and after.")
    print(_verdicts(pairs))
    print(f"Medians of up to {PLACES} places, from EXPLAIN ANALYZE, with planning and the table's "
          "pages included.")


if __name__ == "__main__":
    try:
        main()
    except (PointFileError, WrongAnswer, psycopg.Error) as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(130)
