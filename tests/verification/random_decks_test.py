"""The short form of the comparison with a plain simulation on random decks, and proof that it sees
an error of 5%."""

import copy
import sys
import tomllib
import unittest
from dataclasses import replace

import numpy as np
from support.program import PROGRAM, SOURCE

sys.path.insert(0, str(SOURCE / "tools/verification"))

from random_decks.box import box_of, variables_of  # noqa: E402
from random_decks.compare import LIVES, Z_LIMIT, Verdict, compare, judge  # noqa: E402
from random_decks.decks import FAMILIES, LAWS, MODELS, draw_study  # noqa: E402
from random_decks.product import Refusal, answers_of  # noqa: E402
from random_decks.report import failure_report, summary  # noqa: E402

# The fewest that take every model, every growth law and every kind of box.
SEEDS = range(8)


def simplest_seed():
    """Of one defect and no box, so that it is quick to run again."""
    slow = {"tally", "new_defects", "imprecision"}
    decks = {seed: draw_study(seed).deck for seed in SEEDS}
    return max(s for s, deck in decks.items() if not slow & deck.keys() and not box_of(deck, 0))


class RandomDecks(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.verdicts = [judge(PROGRAM, seed) for seed in SEEDS]
        print(summary(cls.verdicts))

    def test_the_product_agrees_with_the_simulation(self):
        for verdict in self.verdicts:
            with self.subTest(seed=verdict.seed):
                self.assertFalse(bool(verdict.faults()), failure_report(verdict))

    def test_most_values_scaled_by_five_percent_are_caught_on_every_deck(self):
        for verdict in self.verdicts:
            values = [one for one in verdict.values if one.reported.value > 0]
            for factor in (0.95, 1.05):
                with self.subTest(seed=verdict.seed, factor=factor):
                    planted = [one.with_value(factor * one.reported.value) for one in values]
                    caught = Verdict(verdict.seed, verdict.study, planted).faults()
                    self.assertGreater(len(caught), len(values) / 2)

    def test_a_product_that_overprices_repairs_by_five_percent_is_caught_and_shown(self):
        seed = simplest_seed()
        verdict = Verdict(seed, draw_study(seed))
        overpriced = copy.deepcopy(verdict.study)
        overpriced.deck["cost"]["repair"] *= 1.05
        compare(verdict, answers_of(PROGRAM, overpriced, seed)[-1], LIVES, np.random.default_rng(0))
        report = failure_report(verdict)
        self.assertRegex(report, "disagrees: plan.*nominal repair cost")
        self.assertIn(f"--seed {seed} --count 1", report)
        self.assertEqual(tomllib.loads(report.partition("# deck.toml")[2]), verdict.study.deck)

    def test_bounds_that_stop_at_the_nominal_value_are_caught(self):
        boxed = [verdict for verdict in self.verdicts if verdict.enclosures]
        self.assertTrue(boxed)
        for verdict in boxed:
            nominal = {
                (id(one.answer), one.reported.quantity): one.reported.value
                for one in verdict.values
                if one.reported.side == "nominal"
            }
            for side in ("lower", "upper"):
                planted = [
                    one.with_value(nominal[id(one.answer), one.reported.quantity])
                    for one in verdict.enclosures
                    if one.reported.side == side
                ]
                self.assertTrue(replace(verdict, values=[], enclosures=planted).faults())

    def test_a_probability_that_the_simulation_never_meets_is_caught_unless_it_is_too_small(self):
        never = next(
            one
            for verdict in self.verdicts
            for one in verdict.values
            if one.reported.quantity == "leaks" and one.simulated.value == 0
        )
        self.assertLess(never.with_value(3 / LIVES).z, Z_LIMIT)
        self.assertGreater(never.with_value(300 / LIVES).z, Z_LIMIT)

    def test_a_deck_that_the_product_doubts_is_a_failure(self):
        study = draw_study(simplest_seed())
        study.deck["repair"]["safety_factor"] = 0.72
        with self.assertRaisesRegex(Refusal, "safety_factor"):
            answers_of(PROGRAM, study, 0)

    def test_the_decks_take_every_main_option(self):
        decks = [verdict.study.deck for verdict in self.verdicts]
        self.assertEqual({deck["failure"]["models"][0] for deck in decks}, set(MODELS))
        self.assertEqual({deck["growth"]["law"] for deck in decks}, set(LAWS))
        self.assertEqual(
            {variable["dist"] for deck in decks for variable in variables_of(deck).values()},
            {*FAMILIES, "exponential", "constant"},
        )
        inspections = [deck["inspection"] for deck in decks]
        self.assertEqual(len({inspection["pod"]["kind"] for inspection in inspections}), 3)
        self.assertEqual({one.get("area") for one in inspections}, {None, "fresh", "same"})
        loads = [deck.get("load", {}) for deck in decks]
        self.assertEqual({one.get("renewal") for one in loads}, {None, "yearly"})
        self.assertEqual({"survived" in one for one in loads}, {False, True})
        for table in ("tally", "new_defects", "imprecision"):
            self.assertTrue(any(table in deck for deck in decks), table)
