"""Reads the logs of scripts/test's jobs, and says what failed, what was skipped and what passed."""

import argparse
import os
import re
import sys
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Callable

MAX_NAMED_CHECKS = 5
OUTPUT_LINES = 80
SERVER_LOG_LINES = 20


@dataclass
class Checks:
    """How the checks of one test file ended."""

    passed: int = 0
    failed: list[str] = field(default_factory=list)  # their names
    skipped: list[str] = field(default_factory=list)  # the reasons


def find(pattern: str, output: str) -> list[str]:
    return re.findall(pattern, output, re.MULTILINE)


def read_core(output: str, name: str) -> Checks:
    return Checks(sum(map(int, find(r"^\[  PASSED  \] (\d+)", output))),
                  find(r"^\[  FAILED  \] ([^\s,]+).* ms\)$", output),
                  find(r": Skipped\n(.*)", output))


def read_fuzz(output: str, name: str) -> Checks:
    return Checks(len(find(rf"^{name}: Done", output)))


def read_tools(output: str, name: str) -> Checks:
    return Checks(len(find(r"(?:^| \.\.\. )ok$", output)),
                  find(r"^(?:FAIL|ERROR): (\w+)", output),
                  find(r" \.\.\. skipped '(.*)'$", output))


def read_pg_regress(output: str, name: str) -> Checks:
    """It prints TAP from PostgreSQL 16."""
    if find(rf"^test {name} +\.\.\. ok|^ok \d+ +- {name} ", output):
        return Checks(passed=1)
    has_run = find(rf"^test {name} |^not ok \d+ +- {name} ", output)
    return Checks(failed=[f"differs from expected/{name}.out" if has_run else "did not run"])


def read_tap(output: str, name: str) -> Checks:
    return Checks(len(find(r"^ok \d+\b(?! # skip)", output)),
                  find(r"^not ok (.*)", output),
                  find(r"^(?:ok \d+ # skip|t\S+ \.+ skipped:) (.*)", output))


READERS: dict[str, Callable[[str, str], Checks]] = {
    "core": read_core, "fuzz": read_fuzz, "tools": read_tools,
    "regress": read_pg_regress, "isolation": read_pg_regress, "tap": read_tap,
}


def read_job(suite: str, names: list[str], logs: Path) -> dict[str, Checks]:
    output = (logs / "output").read_text(errors="replace")
    tests = {name: READERS[suite](output, name) for name in names}
    last = tests[names[-1]]
    if any(checks.failed for checks in tests.values()):
        return tests
    if int((logs / "status").read_text()) != 0:
        cause = find(r"^(?:SUMMARY: |# die: )(.*)|(runtime error: .*)", output)
        last.failed.append("".join(cause[0]) if cause else f"stopped after {last.passed} checks")
    elif not last.passed and not last.skipped:
        last.failed.append("checked nothing")
    return tests


def show_logs(logs: Path) -> None:
    """For a machine whose files are gone by the time that anyone looks."""
    for path in sorted(logs.iterdir()):
        if path.name == "status":
            continue
        lines = [line for line in path.read_text(errors="replace").splitlines()
                 if not re.match(r"(\[.*\) )?ok \d|test \w+ +\.\.\. ok", line)]
        count = OUTPUT_LINES if path.name in ("output", "regression.diffs") else SERVER_LOG_LINES
        print(f"== {os.path.relpath(path)}")
        print(*(lines[:count] if path.suffix == ".diffs" else lines[-count:]), sep="\n")


def describe_failure(test: str, failed: list[str], command: str, logs: Path) -> str:
    lines = [f"FAILED {test}", *failed[:MAX_NAMED_CHECKS]]
    if len(failed) > MAX_NAMED_CHECKS:
        lines.append(f"and {len(failed) - MAX_NAMED_CHECKS} more")
    return "\n    ".join([*lines, f"logs:  {os.path.relpath(logs)}", f"rerun: {command} {test}"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--command", required=True, help="reruns the test named after it")
    parser.add_argument("--logs", required=True, type=Path)
    parser.add_argument("--skipped", nargs=2, action="append", default=[],
                        metavar=("SUITE", "REASON"))
    parser.add_argument("jobs", nargs="+", help="each a suite and its tests' names, in one word")
    arguments = parser.parse_args()

    passed = failed = 0
    skips = Counter((suite, reason) for suite, reason in arguments.skipped)
    failures = []
    for job in arguments.jobs:
        suite, *names = job.split()
        logs = arguments.logs / suite / ("" if READERS[suite] is read_pg_regress else names[0])
        tests = read_job(suite, names, logs)
        if any(checks.failed for checks in tests.values()):
            show_logs(logs)
        for name, checks in tests.items():
            test = f"{suite} {name}"
            passed += checks.passed
            failed += len(checks.failed)
            skips.update((test, reason) for reason in checks.skipped)
            if checks.failed:
                failures.append(describe_failure(test, checks.failed, arguments.command, logs))

    print("== Summary")
    for (test, reason), count in skips.items():
        print(f"skipped {test}{f' ({count} checks)' if count > 1 else ''}: {reason}")
    for failure in failures:
        print(failure)
    print(f"checks: {passed} passed, {failed} failed, {skips.total()} skipped")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
