"""A throwaway PostgreSQL cluster, reachable only through a socket in its own directory."""

import os
import pwd
import subprocess
import time
from pathlib import Path
from typing import Any, Iterable

import psycopg

Connection = psycopg.Connection[tuple[Any, ...]]

MEMORY_MB = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") // 2**20

# Settings that bear on index builds or on durability keep their defaults. The rest take out what
# would fall on one contender by chance, such as evictions and checkpoints.
SETTINGS = {
    "shared_buffers": f"{min(MEMORY_MB // 3, 8192)}MB",
    "work_mem": "64MB",
    "max_wal_size": "8GB",
    "checkpoint_timeout": "1d",
    "autovacuum": "off",
    "jit": "off",
    "max_parallel_workers_per_gather": "0",
    "synchronize_seqscans": "off",
}


class Cluster:
    """The shell scripts name the programs and the directory, and remove both afterwards."""

    def __init__(self, settings: dict[str, str]) -> None:
        self._bindir = Path(os.environ["RANGE3D_BINDIR"])
        self._directory = Path(os.environ["RANGE3D_WORK_DIR"])
        self._data = self._directory / "data"
        self.settings = SETTINGS | settings

        self._run("initdb", "--no-sync", "--data-checksums", "--auth=trust", "--username=postgres")
        private = {"listen_addresses": "", "unix_socket_directories": str(self._directory)}
        with open(self._data / "postgresql.conf", "a") as file:
            file.writelines(f"{name} = '{value}'\n"
                            for name, value in (self.settings | private).items())
        self._start()
        self.db.execute("CREATE EXTENSION range3d")

    def connect(self) -> Connection:
        return psycopg.connect(host=str(self._directory), user="postgres", dbname="postgres",
                               autocommit=True, prepare_threshold=None)

    def restart_cold(self, relations: Iterable[str]) -> None:
        """Empties shared buffers, and drops the relations' files from the kernel's cache."""
        paths = [value(self.db, "SELECT pg_relation_filepath(%s)", name) for name in relations]
        self.db.close()
        self._run("pg_ctl", "stop", "--mode=fast", "--timeout=600")
        for path in paths:
            for file in self._data.glob(f"{path}*"):
                with open(file, "rb") as opened:
                    os.fsync(opened.fileno())
                    os.posix_fadvise(opened.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        self._start()

    def pgbench(self, scripts: Iterable[str], *options: str) -> str:
        """Returns its report."""
        files = []
        for number, script in enumerate(scripts):
            files.append(self._directory / f"pgbench_{number}.sql")
            files[-1].write_text(script)
        return subprocess.run(
            [self._bindir / "pgbench", f"--host={self._directory}", "--username=postgres",
             *(f"--file={file}" for file in files), *options, "postgres"],
            stdout=subprocess.PIPE, text=True, check=True).stdout

    def postmaster_pid(self) -> int:
        return int((self._data / "postmaster.pid").read_text().split()[0])

    def log_tail(self) -> str:
        log = self._directory / "server.log"
        return "\n".join(log.read_text().splitlines()[-20:]) if log.exists() else ""

    def _start(self) -> None:
        self._run("pg_ctl", "start", f"--log={self._directory / 'server.log'}")
        self.db = self.connect()

    def _run(self, program: str, *arguments: str) -> None:
        owner = pwd.getpwuid(self._directory.stat().st_uid).pw_name
        as_owner = ["runuser", "-u", owner, "--"] if os.geteuid() == 0 else []
        done = subprocess.run(
            [*as_owner, str(self._bindir / program), f"--pgdata={self._data}", *arguments],
            cwd=self._directory, stdin=subprocess.DEVNULL, capture_output=True, text=True)
        if done.returncode:
            raise SystemExit(f"{program} failed:\n{done.stderr}{self.log_tail()}")


def value(db: Connection, query: str, *parameters: object) -> Any:
    return db.execute(query, parameters or None).fetchall()[0][0]


def timed(db: Connection, *statements: str) -> float:
    """Runs the statements and returns the seconds they took."""
    started = time.perf_counter()
    for statement in statements:
        db.execute(statement)
    return time.perf_counter() - started


def wait_for_merges(db: Connection) -> float:
    """Returns the seconds until range3d's background work was over."""
    started = last_seen = time.perf_counter()
    # A worker that has been asked for takes a moment to appear.
    while time.perf_counter() - last_seen < 0.2:
        if value(db, "SELECT count(*) FROM pg_stat_activity WHERE backend_type = 'range3d merge'"):
            last_seen = time.perf_counter()
        time.sleep(0.01)
    return last_seen - started
