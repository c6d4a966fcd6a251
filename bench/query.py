"""Times one query inside the server, the same way for every contender, and checks its answers.

A PL/pgSQL function runs the query's generic plan for each probe and reads the clock around it, so
neither the client nor the planner is timed.
"""

import itertools
import json
from dataclasses import dataclass
from typing import NamedTuple, Sequence

from .cluster import Connection, value
from .contenders import Contender
from .explain import explain, nodes_of
from .shapes import NEAREST, Probe, Shape

CORNERS = ["x0", "y0", "z0", "x1", "y1", "z1"]
MIN_PROBES = 5

_serial = itertools.count()


class WrongAnswer(Exception):
    pass


@dataclass(frozen=True)
class Scan:
    nodes: tuple[str, ...]  # the plan nodes that prove it
    rival: str  # the planner setting to turn off


BITMAP_SCAN = Scan(("Bitmap Heap Scan",), "enable_indexscan")
INDEX_SCAN = Scan(("Index Scan", "Index Only Scan"), "enable_bitmapscan")


class Answer(NamedTuple):
    micros: float
    rows: int
    id_sum: int


class Fetches(NamedTuple):
    """The means over some probes."""

    index_pages: float
    heap_pages: float
    entries: float  # that the indexes return, whether or not their rows match


class Query:
    """Fetches a column that only the heap has, unless `count_only`."""

    def __init__(self, db: Connection, contender: Contender, shape: Shape, probes: Sequence[Probe],
                 scan: Scan, count_only: bool = False, recheck: bool = False) -> None:
        self.db, self.contender, self.shape, self.probes = db, contender, shape, probes
        self.scan, self.count_only = scan, count_only
        self.exact = recheck or not contender.recheck or shape == NEAREST
        self._name = f"pg_temp.query_{next(_serial)}"
        self._settings = ["enable_seqscan = off", f"{scan.rival} = off",
                          "plan_cache_mode = force_generic_plan"]
        if shape == NEAREST:
            rows = (f"(SELECT id FROM {contender.table} WHERE {contender.nearest_among} "
                    f"ORDER BY {contender.distance} LIMIT {shape.rows}) AS nearest")
        else:
            rows = f"{contender.table} WHERE {contender.condition(shape)}"
            if recheck:
                rows += f" AND {contender.recheck}"
        self._template = f"SELECT count(*), {'0' if count_only else 'sum(id)'} FROM {rows}"
        self._create_probes()
        self._create_function()

    def scan_node(self) -> str:
        """The plan node that reads the table, or "" if the contender has no such scan."""
        with self.db.transaction():
            self.db.execute("; ".join(f"SET LOCAL {setting}" for setting in self._settings))
            query = self._sql(f"(SELECT {{}} FROM {self._name} LIMIT 1)")
            plan = explain(self.db, query)["Plan"]
        node = next(node for node in nodes_of(plan)
                    if node.get("Relation Name") == self.contender.table)
        proven = node["Node Type"] in self.scan.nodes and (
            self.shape != NEAREST or "Order By" in node)
        return str(node["Node Type"]) if proven else ""

    def run_unchecked(self, probes: int, seconds: float) -> list[Answer]:
        """Runs the first probes, and stops early once the seconds are spent."""
        rows = self.db.execute(f"SELECT * FROM {self._name}({probes}, {seconds})").fetchall()
        return [Answer(*row) for row in rows]

    def run(self, probes: int, seconds: float = 3600) -> list[Answer]:
        answers = self.run_unchecked(probes, seconds)
        for probe, answer in zip(self.probes, answers if self.contender.has_oracle else []):
            if self.exact:
                right = answer.rows == len(probe.ids) and (
                    self.count_only or answer.id_sum == probe.ids.sum())
            else:
                right = answer.rows >= len(probe.ids)
            if not right:
                raise WrongAnswer(
                    f"{self.contender.label}, {self.shape.name}, {self.scan.nodes[0]}: the probe "
                    f"{probe.low.tolist()}, {probe.high.tolist()} gave {answer.rows} rows with id "
                    f"sum {answer.id_sum}, not {len(probe.ids)} with {probe.ids.sum()}")
        return answers

    def check_rounded(self, probes: int) -> None:
        """Shows that an index that returns extra rows also returns all of the right ones."""
        if not self.exact:
            Query(self.db, self.contender, self.shape, self.probes, self.scan,
                  recheck=True).run(probes)

    def fetches(self, probes: int) -> Fetches:
        def count(what: str, relations: list[str]) -> int:
            return int(value(self.db, f"SELECT sum(pg_stat_get_xact_{what}(name::regclass)) "
                                      "FROM unnest(%s::text[]) AS name", relations))

        def counts() -> list[int]:
            indexes, heap = self.contender.index_names, [self.contender.table]
            return [count("blocks_fetched", indexes), count("blocks_fetched", heap),
                    count("tuples_returned", indexes)]

        with self.db.transaction():
            before = counts()
            self.run(probes)
            return Fetches(*((after - start) / probes for start, after in zip(before, counts())))

    def _sql(self, field: str) -> str:
        return self._template.format(**{name: field.format(name) for name in [*CORNERS, "box"]})

    def _create_probes(self) -> None:
        box = self.contender.point if self.shape == NEAREST else self.contender.box
        rows = [dict(zip(CORNERS, [*probe.low, *probe.high])) for probe in self.probes]
        self.db.execute(
            f"CREATE TABLE {self._name} AS SELECT *, {box} AS box FROM json_to_recordset(%s) "
            f"AS probe ({', '.join(f'{corner} float8' for corner in CORNERS)})", [json.dumps(rows)])

    def _create_function(self) -> None:
        self.db.execute(f"""
            CREATE FUNCTION {self._name}(probes int, seconds float8)
            RETURNS TABLE (micros float8, found_rows bigint, id_sum bigint) LANGUAGE plpgsql STABLE
            {' '.join(f'SET {setting}' for setting in self._settings)} AS $$
            DECLARE
                probe {self._name};
                done int := 0;
                started timestamptz;
                stopped timestamptz;
            BEGIN
                FOR probe IN SELECT * FROM {self._name} LIMIT probes LOOP
                    started := clock_timestamp();
                    {self._sql('probe.{}')} INTO found_rows, id_sum;
                    stopped := clock_timestamp();
                    micros := extract(epoch FROM stopped - started) * 1e6;
                    id_sum := coalesce(id_sum, 0);
                    RETURN NEXT;
                    done := done + 1;
                    seconds := seconds - micros / 1e6;
                    EXIT WHEN seconds < 0 AND done >= {MIN_PROBES};
                END LOOP;
            END $$""")
