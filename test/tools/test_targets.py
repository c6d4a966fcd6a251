"""Ratios are taken against the fastest 3D peer, the right way up."""

import unittest

from bench import reads, writes
from bench.results import Sheet
from bench.targets import outcomes


def judge(rows, metric, line, figures):
    sheet = Sheet("uniform", rows)
    for contender, figure in figures.items():
        sheet.record(metric, line, contender, figure)
    return [(outcome.measured, outcome.target, outcome.met) for outcome in outcomes(sheet)]


class Targets(unittest.TestCase):
    def test_times(self):
        times = {"range3d": 100, "cube GiST": 4000, "PostGIS n-D GiST": 9000, "three B-trees": 50}
        self.assertEqual(judge(10**6, reads.TIME, "slab thin in x", times),
                         [(40, 30, True), (2, 1.5, False)])
        self.assertEqual(judge(10**7, reads.TIME, "slab thin in x", times)[0], (40, 200, False))

    def test_rates(self):
        rates = {"range3d": 100, "cube GiST": 25, "PostGIS 3D SP-GiST": 200}
        self.assertEqual(judge(10**6, writes.WRITES, writes.INSERT_RATE, rates), [(0.5, 1, False)])

    def test_no_peer_gives_no_verdict(self):
        self.assertEqual(judge(10**6, reads.TIME, "cube", {"range3d": 100}), [])
