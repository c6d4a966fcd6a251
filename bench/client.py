"""The demo's PostGIS queries as an application sends them: through pgbench, each planned anew."""

import re
from statistics import median_high

from .before_after import (GIST_INDEXES, QUESTIONS, check_same_answers, create_points, run,
                           statements)
from .contenders import RANGE3D
from .results import progress
from .shapes import ProbeMaker
from .trial import Trial

LATENCY = "Through pgbench, with planning: µs a query"
ROUNDS = 5
PASSES = 10

SIDES = {RANGE3D.label: ["range3d (geom)"], "2D and n-D GiST": list(GIST_INDEXES.values())}


def _latency(trial: Trial, schema: str, queries: list[str]) -> float:
    """Only the statements' own times count, and so not the connection's."""
    script = "".join(f"{query};\n" for query in [f"SET search_path = {schema}, public", *queries])
    report = trial.cluster.pgbench([script], "--no-vacuum", "--report-per-command",
                                   f"--transactions={PASSES}")
    times = re.findall(r"^ +([\d.]+) +\d+ +SELECT", report, re.MULTILINE)
    return 1000 * median_high(map(float, times))


def measure_client(trial: Trial) -> None:
    progress("Querying through pgbench")
    db, maker = trial.db, ProbeMaker(trial.dataset.points)
    sql = {question.name: statements(question, maker) for question in QUESTIONS}
    schemas = {label: f"side_{number}" for number, label in enumerate(SIDES)}
    answers = []
    for label, indexes in SIDES.items():
        db.execute(f"CREATE SCHEMA {schemas[label]}; "
                   f"SET search_path = {schemas[label]}, postgres, public")
        create_points(db, trial.rows)
        for index in indexes:
            db.execute(f"CREATE INDEX ON points USING {index}")
        answers.append([run(db, query) for queries in sql.values() for query in queries])
    check_same_answers(*answers)
    db.execute("RESET search_path")
    db.execute("CHECKPOINT")
    for name, queries in sql.items():
        rounds = [[_latency(trial, schema, queries) for schema in schemas.values()]
                  for _ in range(ROUNDS)]
        for label, times in zip(SIDES, zip(*rounds)):
            trial.sheet.record(LATENCY, name, label, min(times))
    db.execute(f"DROP SCHEMA {', '.join(schemas.values())} CASCADE")
