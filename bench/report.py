"""Results as Markdown tables, aligned so that they also read well in a terminal."""

from typing import Optional, Sequence

from .results import Results, Sheet, Value
from .targets import outcomes


def cell(value: Optional[Value]) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    widths = [max(3, *map(len, column)) for column in zip(header, *rows)]
    rule = ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])]

    def line(cells: Sequence[str]) -> str:
        padded = [cells[0].ljust(widths[0]), *map(str.rjust, cells[1:], widths[1:])]
        return f"| {' | '.join(padded)} |"

    return "\n".join(map(line, [header, rule, *rows]))


def metric_table(sheet: Sheet, metric: str) -> str:
    lines = sheet.figures[metric]
    columns = list(dict.fromkeys(column for figures in lines.values() for column in figures))
    return table([metric, *columns], [[line, *(cell(figures.get(column)) for column in columns)]
                                      for line, figures in lines.items()])


def _target_table(sheet: Sheet) -> str:
    rows = [[outcome.description, cell(outcome.measured),
             f"{'≥' if outcome.at_least else '≤'} {cell(outcome.target)}",
             "yes" if outcome.met else "NO"] for outcome in outcomes(sheet)]
    return table(["Against the targets", "Measured", "Target", "Met"], rows) if rows else ""


def report(results: Results) -> str:
    parts = ["\n".join(f"- {name}: {text}" for name, text in results.setup.items())]
    for sheet in results.sheets:
        parts += [f"## {sheet.title}", *(metric_table(sheet, metric) for metric in sheet.figures),
                  _target_table(sheet)]
    if results.failures:
        parts += ["## Failures", "\n".join(f"- {failure}" for failure in results.failures)]
    return "\n\n".join(filter(None, parts))
