"""The benchmark's command line."""

import argparse
import sys
import time
from pathlib import Path
from typing import Iterator

from . import datasets
from .cluster import Cluster
from .contenders import CHOICES, RANGE3D
from .point_files import PointFileError
from .reads import TIME
from .report import report
from .results import Results, progress
from .runner import MEASURES, Runner


def _setting(text: str) -> tuple[str, str]:
    name, equals, setting = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f'"{text}" is not NAME=VALUE')
    return name, setting


def _source(text: str) -> str:
    if text not in datasets.GENERATORS and not datasets.file_of(text).exists():
        raise argparse.ArgumentTypeError(
            f'"{text}" is neither a file nor one of {", ".join(datasets.GENERATORS)}')
    return text


def _file(text: str) -> Path:
    if not Path(text).is_file():
        raise argparse.ArgumentTypeError(f'"{text}" is not a file')
    return Path(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="scripts/bench", description="Measures range3d beside other indexes in a throwaway "
        "cluster. Without a command, it runs.")
    commands = parser.add_subparsers(required=True)

    run = commands.add_parser(
        "run", help="measure, save the results and print them",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="measures:\n" + "\n".join(f"  {name:9} {text}" for name, text in MEASURES.items()))
    run.set_defaults(command=_run)
    run.add_argument("--data", nargs="+", type=_source, default=["uniform"], metavar="SOURCE",
                     help="uniform (default), clustered, hole, stars, or FILE.csv, which may "
                     "follow shuffled:, computed: (as LAS readers do) or metres: (from feet)")
    run.add_argument("--rows", nargs="+", type=datasets.row_count, default=[1_000_000],
                     help="sizes of the generated data, such as 200k or 10M (default 1M)")
    run.add_argument("--peers", nargs="+", choices=CHOICES, default=["all"], metavar="PEER",
                     help=f"what runs beside range3d: {', '.join(CHOICES)} (default all, which "
                     "leaves out range3d's own variants)")
    run.add_argument("--measures", nargs="+", choices=[*MEASURES, "all"], metavar="MEASURE",
                     default=["queries", "inserts", "vacuum"],
                     help="from the list below, or all (default queries inserts vacuum)")
    run.add_argument("--polygons", nargs="+", type=_file, default=[], metavar="FILE.tsv",
                     help="also measure regions under these, on clustered points made for them; a "
                     "line has a name, a tab and hex EWKB with SRID 4326")
    run.add_argument("--memory-rows", type=datasets.row_count, default=20_000_000, metavar="ROWS",
                     help="size of the memory measure's data (default 20M)")
    run.add_argument("--set", type=_setting, action="append", default=[], metavar="NAME=VALUE",
                     help="a server setting")
    run.add_argument("--output", type=Path, metavar="FILE.json",
                     default=Path(__file__).parent.parent / time.strftime(
                         "build/bench/%Y%m%d-%H%M%S.json"),
                     help="where to save the results (default in build/bench); a chart of the "
                     "first data set goes beside them")

    tables = commands.add_parser("report", help="print saved results as Markdown")
    tables.set_defaults(command=_report)
    tables.add_argument("results", nargs="+", type=Path)

    chart = commands.add_parser("chart", help="draw saved query times")
    chart.set_defaults(command=_chart)
    chart.add_argument("results", type=Path)
    chart.add_argument("picture", type=Path, help="an .svg or .png file")
    chart.add_argument("--data", default="", help='the start of a heading, such as "uniform, 10,"')
    return parser


def _datasets(options: argparse.Namespace) -> Iterator[datasets.Dataset]:
    for source in options.data:
        if source in datasets.GENERATORS:
            yield from (datasets.generate(source, rows) for rows in options.rows)
        else:
            yield datasets.read(source)


def _draw(results: Results, title: str, picture: Path) -> bool:
    from .chart import draw  # matplotlib is slow to load
    for sheet in results.sheets:
        if sheet.title.startswith(title) and TIME in sheet.figures:
            draw(sheet, picture)
            return True
    return False


def _run(options: argparse.Namespace) -> None:
    chosen = set(MEASURES if "all" in options.measures else options.measures)
    peers = dict.fromkeys(peer for name in options.peers for peer in CHOICES[name])
    runner = Runner(Cluster(dict(options.set)), options.output)
    for dataset in _datasets(options) if chosen != {"memory"} else []:
        runner.measure(dataset, [RANGE3D, *peers], chosen)
    for polygons in options.polygons:
        runner.measure_regions_under(polygons)
    if "memory" in chosen:
        runner.measure_memory(options.memory_rows)

    print(report(runner.results))
    picture = options.output.with_suffix(".svg")
    drawn = _draw(runner.results, "", picture)
    progress(f"Saved {options.output}" + (f" and {picture}" if drawn else ""))
    if runner.results.failures:
        sys.exit(1)


def _report(options: argparse.Namespace) -> None:
    print("\n\n".join(report(Results.load(path)) for path in options.results))


def _chart(options: argparse.Namespace) -> None:
    if not _draw(Results.load(options.results), options.data, options.picture):
        sys.exit(f'{options.results} has no query times under a heading "{options.data}..."')


if __name__ == "__main__":
    try:
        arguments = _parser().parse_args()
        arguments.command(arguments)
    except PointFileError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(130)
