"""Checks that the folders of src depend one way, in the order of the map in docs/design.md."""

import re
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Iterator

ROOT = Path(__file__).resolve().parents[2]
SOURCE = ROOT / "src"
MAX_FILES = 32

# These work on any column through its class.
FREE_OF_TYPES = {"storage", "upkeep", "search", "am"}
TYPE_NAMES = re.compile(r'"types/|(?i:point3d|bbox3d)|\b[A-Z0-9]+OID\b')

# Catalog caches, the types of operators' results and of sort keys, and the name for all types.
NO_COLUMN_TYPES = {"CLAOID", "DATABASEOID", "RELOID", "BOOLOID", "FLOAT8OID", "INT8OID",
                   "ANYELEMENTOID"}


def folder_of(path: Path) -> str:
    return path.parent.relative_to(SOURCE).as_posix()


def includes_of(path: Path) -> list[Path]:
    named = re.findall(r'^#include "(.*)"', path.read_text(), re.MULTILINE)
    return [SOURCE / name for name in named if (SOURCE / name).is_file()]


def faults() -> Iterator[str]:
    design = (ROOT / "docs/design.md").read_text()
    order = re.findall(r"^\| `src/([a-z/]+)` \|", design, re.MULTILINE)
    files = sorted([*SOURCE.rglob("*.h"), *SOURCE.rglob("*.cpp")])
    folders = [folder_of(path) for path in files]
    for folder in sorted(set(folders) ^ set(order)):
        yield f"src/{folder} is not both in the tree and in the map"
        return
    for folder in order:
        if folders.count(folder) > MAX_FILES:
            yield f"src/{folder} has more than {MAX_FILES} files"

    uses: dict[Path, set[Path]] = {}
    for path, folder in zip(files, folders):
        name = path.relative_to(ROOT)
        for header in includes_of(path):
            if order.index(folder_of(header)) > order.index(folder):
                yield f"{name} includes {header.relative_to(SOURCE)}, which is below it in the map"
            if header.with_suffix("") != path.with_suffix(""):
                uses.setdefault(path.with_suffix(""), set()).add(header.with_suffix(""))
        if folder in FREE_OF_TYPES:
            for word in sorted(set(TYPE_NAMES.findall(path.read_text())) - NO_COLUMN_TYPES):
                yield f"{name} names a column type: {word}"
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        yield "these include each other: " + ", ".join(path.name for path in error.args[1])


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)
