"""What the measures share while they work on one data set."""

import copy
from dataclasses import dataclass, field

from . import tables
from .cluster import Cluster, Connection
from .contenders import Contender
from .datasets import Dataset
from .results import Sheet, progress
from .shapes import ProbeMaker

BUILD = "Build and size"
BUILD_SECONDS = "build, s"
BYTES_PER_ROW = "index bytes a row"


@dataclass
class Trial:
    cluster: Cluster
    dataset: Dataset
    ready: list[Contender] = field(default_factory=list)  # those whose indexes exist

    def __post_init__(self) -> None:
        self.rows = len(self.dataset.points)
        self.sheet = Sheet(self.dataset.name, self.rows)
        progress(f"Loading {self.sheet.title}")
        tables.load_source(self.db, self.dataset)
        self.probes = ProbeMaker(self.dataset.points).probes

    @property
    def db(self) -> Connection:
        return self.cluster.db

    def branch(self, name: str) -> "Trial":
        """The same data, with a sheet and contenders of its own."""
        own = copy.copy(self)
        own.sheet, own.ready = Sheet(f"{self.dataset.name}: {name}", self.rows), []
        return own

    def build(self, contender: Contender) -> None:
        progress(f"Building {contender.label}")
        tables.create_table(self.db, contender, self.rows)
        seconds = tables.build_indexes(self.db, contender)
        self.sheet.record(BUILD, BUILD_SECONDS, contender.label, seconds)
        if contender.is_clustered:
            self.sheet.record(BUILD, "CLUSTER, s", contender.label,
                              tables.cluster(self.db, contender))
        self.admit(contender)

    def admit(self, contender: Contender) -> None:
        self.sheet.record(BUILD, BYTES_PER_ROW, contender.label,
                          tables.index_bytes(self.db, contender) / self.rows)
        self.ready.append(contender)
