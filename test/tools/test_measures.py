"""What the measures make of a server's answers and failures."""

import tempfile
import unittest
from pathlib import Path
from unittest.mock import MagicMock, patch

from bench import datasets, guarantee
from bench.query import WrongAnswer
from bench.runner import Runner


class Measures(unittest.TestCase):
    def test_near_misses_do_not_loosen_the_bound(self) -> None:
        index_scan = {"Actual Rows": 900, "Shared Hit Blocks": 30, "Shared Read Blocks": 2}
        heap_scan = {"Actual Rows": 7, "Shared Hit Blocks": 800, "Shared Read Blocks": 2,
                     "Plans": [index_scan]}
        with patch("bench.guarantee.explain", return_value={"Plan": heap_scan}):
            self.assertEqual(guarantee._read(MagicMock(), "(0,0,0),(1,1,1)"), (32, 7))

    def test_a_failure_names_its_own_sheet_and_leaves_no_settings(self) -> None:
        cluster = MagicMock()
        cluster.db.broken = False
        with (tempfile.TemporaryDirectory() as directory,
              patch("bench.runner._describe", return_value={}), patch("sys.stderr"),
              patch("bench.fetches.measure_case"),
              patch("bench.live.measure_live", side_effect=WrongAnswer("a row is missing"))):
            runner = Runner(cluster, Path(directory, "run.json"))
            runner.measure(datasets.generate("uniform", 10), [], {"fetches", "live"})
        self.assertEqual(runner.results.failures, ["uniform, 10 rows: a row is missing"])
        cluster.db.execute.assert_called_with("RESET ALL")
