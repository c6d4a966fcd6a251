"""The figures of one run, and their JSON file."""

import json
import sys
import time
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Optional, Union

Value = Union[float, str]

_started = time.monotonic()


def progress(message: str) -> None:
    minutes, seconds = divmod(int(time.monotonic() - _started), 60)
    print(f"[{minutes:2}:{seconds:02}] {message}", file=sys.stderr, flush=True)


@dataclass
class Sheet:
    """The figures for one data set: by metric, then by line, then by contender's label."""

    data: str
    rows: int
    figures: dict[str, dict[str, dict[str, Value]]] = field(default_factory=dict)

    @property
    def title(self) -> str:
        return f"{self.data}, {self.rows:,} rows"

    def record(self, metric: str, line: str, contender: str, value: Value) -> None:
        if not isinstance(value, str):
            value = float(f"{value:.5g}")
        self.figures.setdefault(metric, {}).setdefault(line, {})[contender] = value

    def number(self, metric: str, line: str, contender: str) -> Optional[float]:
        value = self.figures.get(metric, {}).get(line, {}).get(contender)
        return None if isinstance(value, str) else value


@dataclass
class Results:
    setup: dict[str, str]
    sheets: list[Sheet] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)

    def save(self, path: Path) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(asdict(self), indent=1) + "\n")

    @staticmethod
    def load(path: Path) -> "Results":
        try:
            saved = json.loads(path.read_text())
            return Results(saved["setup"], [Sheet(**sheet) for sheet in saved["sheets"]],
                           saved["failures"])
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise SystemExit(f"{path} holds no benchmark results: {error}") from None
