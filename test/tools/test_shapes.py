"""The benchmark's expected answers are right, and its boxes hold the rows that it says."""

import unittest
from dataclasses import replace

import numpy as np

from bench import datasets
from bench.shapes import LARGE, NEAREST, SMALL_SHAPES, ProbeMaker


def inside(points, probe):
    return np.flatnonzero(((points >= probe.low) & (points <= probe.high)).all(axis=1)).tolist()


class Probes(unittest.TestCase):
    def test_boxes_on_skewed_data_with_ties(self):
        points = datasets.generate("clustered", 20_000).points.round(1)
        points[::2, 2] = 7
        maker = ProbeMaker(points)
        for shape in [*SMALL_SHAPES, LARGE]:
            with self.subTest(shape.name):
                probes = maker.probes(replace(shape, probes=10))
                self.assertEqual(len(probes), 10)
                for probe in probes:
                    self.assertEqual(probe.ids.tolist(), inside(points, probe))
                    self.assertTrue(shape.rows <= len(probe.ids) <= 1.5 * shape.rows)

    def test_nearest(self):
        points = datasets.generate("hole", 5000).points
        probes = ProbeMaker(points).probes(NEAREST)
        self.assertEqual(len(probes), NEAREST.probes)
        for probe in probes:
            order = np.argsort(np.linalg.norm(points - probe.low, axis=1))
            self.assertEqual(probe.ids.tolist(), sorted(order[:NEAREST.rows]))

    def test_too_few_or_identical_points(self):
        for rows in 1, 500:
            maker = ProbeMaker(np.ones((rows, 3)))
            self.assertEqual(maker.probes(NEAREST), [])
            for shape in SMALL_SHAPES:
                probe, = maker.probes(replace(shape, probes=1))
                self.assertEqual(len(probe.ids), rows)
