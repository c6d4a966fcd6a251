"""Ways to fetch less from the table: a filter column, INCLUDE and CLUSTER."""

import re
from dataclasses import dataclass, replace

from . import reads
from .cluster import timed
from .contenders import CUBE_GIST, POSTGIS_SPGIST, RANGE3D, Contender
from .explain import explain, nodes_of
from .query import INDEX_SCAN
from .reads import Line
from .results import progress
from .shapes import CUBE, LARGE
from .trial import Trial

PARALLEL = "Summing the ids in a box of a quarter of the rows, ms"
TENANTS = 200

# Left alone, the planner may give the worker the table to read, or start none.
PARALLEL_INDEX_SCAN = ["enable_seqscan = off", "enable_bitmapscan = off", "parallel_setup_cost = 0",
                       "parallel_tuple_cost = 0", "min_parallel_table_scan_size = 0",
                       "min_parallel_index_scan_size = 0"]


@dataclass(frozen=True)
class Case:
    name: str
    contenders: list[Contender]
    lines: list[Line]


def _variant(base: Contender, case: str, words: str, index: str = "") -> Contender:
    name = "-".join([base.name, case, *re.findall(r"\w+", words.lower())])
    return replace(base, name=name, label=f"{base.label}{words}",
                   indexes=(index,) if index else base.indexes)


def _with_tenant(base: Contender, words: str = "", index: str = "") -> Contender:
    return replace(_variant(base, "filter", words, index), has_oracle=False,
                   columns=f"{base.columns}, id % {TENANTS} AS tenant", nearest_among="tenant = 7")


def _including(base: Contender) -> Contender:
    return _variant(base, "include", ", INCLUDE", f"{base.indexes[0]} INCLUDE (id)")


def _clustered(base: Contender) -> Contender:
    return replace(_variant(base, "cluster", ", clustered"), is_clustered=True)


INCLUDING = _including(RANGE3D)
CASES = [
    Case(f"nearest of one tenant in {TENANTS}",
         [_with_tenant(RANGE3D, ", filter column", "range3d (p, tenant)"), _with_tenant(RANGE3D),
          _with_tenant(CUBE_GIST, ", second column", "gist (p, tenant)")], [reads.NEAREST_LINE]),
    Case("the ids in a box",
         [INCLUDING, _variant(RANGE3D, "include", ""), _including(CUBE_GIST),
          _including(POSTGIS_SPGIST)],
         [Line(shape.name, shape, (INDEX_SCAN,)) for shape in (CUBE, LARGE)]),
    Case("the table's order",
         [_clustered(RANGE3D), _variant(RANGE3D, "cluster", ""), _clustered(CUBE_GIST)],
         [Line(shape.name, shape) for shape in (CUBE, LARGE)]),
]


def _measure_parallel_sum(trial: Trial) -> None:
    middle = trial.dataset.points[:, :2].mean(axis=0).tolist()
    query = (f"SELECT sum(id) FROM {INCLUDING.table} "
             f"WHERE p <@ '(-Inf,-Inf,-Inf),({middle[0]},{middle[1]},Inf)'")
    for workers in 0, 1:
        with trial.db.transaction():
            for setting in *PARALLEL_INDEX_SCAN, f"max_parallel_workers_per_gather = {workers}":
                trial.db.execute(f"SET LOCAL {setting}")
            plan = explain(trial.db, query, "ANALYZE")["Plan"]
            if sum(node.get("Workers Launched", 0) for node in nodes_of(plan)) != workers:
                progress("Skipped: no parallel worker started")
                continue
            trial.sheet.record(PARALLEL, f"{workers} workers", INCLUDING.label,
                               min(timed(trial.db, query) for _ in range(7)) * 1000)


def measure_case(trial: Trial, case: Case) -> None:
    trial.db.execute("CREATE EXTENSION IF NOT EXISTS btree_gist SCHEMA public")
    for contender in case.contenders:
        trial.build(contender)
    trial.db.execute("CHECKPOINT")
    for line in case.lines:
        reads.measure_line(trial, line)
    if INCLUDING in case.contenders:
        _measure_parallel_sum(trial)
    for line in case.lines:
        reads.measure_cold(trial, line)
