"""The demo and the benchmark run from end to end, at sizes where their times mean nothing."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

from bench.before_after import Run, check_same_answers
from bench.fetches import PARALLEL
from bench.query import WrongAnswer
from bench.rivals import BOTH, SUMMARY

SCRIPTS = Path(__file__).resolve().parents[2] / "scripts"


class Commands(unittest.TestCase):
    def setUp(self):
        directory = tempfile.TemporaryDirectory()
        self.addCleanup(directory.cleanup)
        self.directory = Path(directory.name)

    def run_script(self, script, arguments, status=0):
        done = subprocess.run([SCRIPTS / script, *arguments.split()], cwd=self.directory,
                              capture_output=True, text=True)
        if done.returncode != status and 'extension "postgis" is not available' in done.stderr:
            self.skipTest("postgis is not installed")
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def test_demo_on_a_file(self):
        (self.directory / "few.csv").write_text("a;b;c\n1,5;2;3\n4;5;6\n7;8;9\n")
        output = self.run_script("demo", "few.csv --columns c,b,1").stdout
        self.assertIn('few.csv: 3 points\n  x = column 3 "c", y = column 2 "b"', output)
        self.assertRegex(output, r"\| height slice +\| +3 \| +no index → no index \|")
        self.assertNotIn("faster", output)

    def test_demo_shows_each_plan_and_its_pages(self):
        output = self.run_script("demo", "--rows 15k").stdout
        self.assertRegex(output, r"\| thin strip +\| +100 \| +gist_2d → range3d \|")
        self.assertRegex(output, r"\| height slice +\| +100 \| +gist_nd → range3d \| +\d+ → \d+ \|")
        self.assertRegex(output, r"\| polygon +\| +[\d,]+ \| .* → range3d \|")
        self.assertRegex(output, r"\| corridor +\| +\d+ \| .* → range3d \|")
        self.assertIn("All 98 answers are the same", output)

    def test_demo_on_one_place_without_heights(self):
        (self.directory / "parked.csv").write_text("lat,lon\n" + "48.5,9.25\n" * 200)
        output = self.run_script("demo", "parked.csv").stdout
        self.assertIn("the 3D queries are left out", output)
        self.assertNotIn("height slice", output)
        self.assertRegex(output, r"\| square +\| +200 \|")

    def test_demo_notices_a_changed_answer(self):
        before, after = ([Run("SELECT", ids, frozenset(), 1)] for ids in ([1, 4], [2, 3]))
        with self.assertRaisesRegex(WrongAnswer, "answer changed"):
            check_same_answers(before, after)

    def test_demo_names_the_fault_in_a_file(self):
        (self.directory / "bad.csv").write_text("1,2,3\n4,5\n")
        self.assertIn("bad.csv: line 2: 2 values", self.run_script("demo", "bad.csv", 1).stderr)

    @unittest.skipUnless(os.environ.get("RANGE3D_LONG_TESTS"), "needs RANGE3D_LONG_TESTS")
    def test_no_drawn_query_gets_more_pages_workers_or_jit_than_with_gist(self):
        self.run_script("bench", "--rows 40k --peers none --measures rivals "
                                 "--set shared_buffers=128MB --output run.json")
        figures = json.loads((self.directory / "run.json").read_text())["sheets"][0]["figures"]
        self.assertGreater(figures[SUMMARY]["queries"][BOTH], 200)

    @unittest.skipUnless(os.environ.get("RANGE3D_LONG_TESTS"), "needs RANGE3D_LONG_TESTS")
    def test_every_measure(self):
        done = self.run_script("bench", "--data hole --rows 2k --peers postgis-gist --measures all "
                                        "--memory-rows 5k --set shared_buffers=64MB "
                                        "--output run.json")
        results = json.loads((self.directory / "run.json").read_text())
        self.assertEqual(results["failures"], [])
        self.assertEqual(results["sheets"][0]["figures"]["Rows a query"]["cube"]["range3d"], 100)
        self.assertIn(["0 workers", "1 workers"],
                      [list(sheet["figures"].get(PARALLEL, {})) for sheet in results["sheets"]])
        self.assertEqual(self.run_script("bench", "report run.json").stdout, done.stdout)
        self.assertIn("<svg", (self.directory / "run.svg").read_text())
