"""Reads what EXPLAIN says of a statement."""

from typing import Any, Iterator

from .cluster import Connection, value

Node = dict[str, Any]


def explain(db: Connection, statement: str, *options: str) -> Node:
    """The root, which holds "Plan" and the times."""
    root: Node = value(db, f"EXPLAIN ({', '.join([*options, 'FORMAT JSON'])}) {statement}")[0]
    return root


def nodes_of(plan: Node) -> Iterator[Node]:
    yield plan
    for child in plan.get("Plans", []):
        yield from nodes_of(child)


def pages_of(node: Node) -> int:
    """Includes those of the nodes below."""
    return int(node["Shared Hit Blocks"] + node["Shared Read Blocks"])
