"""The short trial of outer bounds on random decks, and proof that it sees a false one."""

import sys
import unittest
from dataclasses import replace

from support.program import PROGRAM, SOURCE

sys.path.insert(0, str(SOURCE / "tools/verification"))

from random_decks.outer import holds, judge_outer, outer_summary  # noqa: E402

SEEDS = range(8)


class OuterBoundsOnRandomDecks(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.verdicts = [judge_outer(PROGRAM, seed) for seed in SEEDS]
        print(outer_summary(cls.verdicts))

    def test_no_simulated_value_lies_outside(self):
        self.assertGreater(sum(len(verdict.furthest) for verdict in self.verdicts), 30)
        self.assertEqual([fault for verdict in self.verdicts for fault in verdict.faults()], [])

    def test_upper_outer_bounds_that_are_a_tenth_too_low_are_caught(self):
        planted = []
        for verdict in self.verdicts:
            upper = [one for one in verdict.furthest if one.reported.side == "upper"]
            lowered = [one.with_value(0.9 * one.reported.value) for one in upper]
            planted.append(replace(verdict, furthest=lowered))
        caught = sum(len(verdict.outside()) for verdict in planted)
        self.assertGreater(caught, sum(len(verdict.furthest) for verdict in planted) / 2)
        self.assertFalse(holds(planted))


if __name__ == "__main__":
    unittest.main()
