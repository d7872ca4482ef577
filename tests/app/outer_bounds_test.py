"""Outer bounds as a user meets them: in the terminal, the tables and the report, on any ranks."""

import json
import re
import subprocess
import unittest

from support.program import PROGRAM, SOURCE, WithFiles

DECK = (
    (SOURCE / "tests/cases/outer_pf/deck.toml")
    .read_text()
    .replace("counts = [3]", "counts = [0, 3, 6, 9]")
    .replace('enclose = "all"', 'enclose = "advice"')
    .replace("[analysis]", "[constraint]\nmax_pf = 0.1\n[analysis]\ntolerable_imprecision = false")
)
MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "-n", "3"]


class OuterBounds(WithFiles):
    def test_the_advice_says_what_is_proved_and_rounds_it_outwards(self):
        case = self.run_deck("plan", DECK)["cases"][0]
        chosen = case["schedules"][case["recommended"]]
        self.assertEqual([s["limits"] for s in case["schedules"]], ["broken"] + 3 * ["proved"])
        self.assertTrue(case["schedules"][0]["ruled_out"])
        self.assertFalse(chosen["ruled_out"])

        said = " ".join(self.pipebound("plan", "deck.toml", "--out", "out").split())
        low, high = map(float, re.search(r"the cost is between (\S+) and (\S+)", said).groups())
        self.assertTrue(low <= chosen["cost"]["lower"]["outer"] < 1.01 * low)
        self.assertTrue(0.99 * high < chosen["cost"]["upper"]["outer"] <= high)
        self.assertIn("The limits are proved to hold.", said)
        self.assertIn("Everywhere in the box", (self.folder / "out/report.html").read_text())
        row = self.table("schedules")[case["recommended"]]
        self.assertAlmostEqual(float(row["pf_upper_outer"]), chosen["pf"]["upper"]["outer"])

    def test_ranks_and_a_restart_change_nothing(self):
        alone = self.run_deck("plan", DECK)
        checkpoint = self.folder / "out/checkpoint.bin"
        whole = checkpoint.read_bytes()
        checkpoint.write_bytes(whole[: len(whole) * 3 // 4])
        for out, options in [("out", ["--resume"]), ("ranks", [])]:
            command = [*MPIRUN, PROGRAM, "plan", "deck.toml", "--out", out, *options]
            subprocess.run(command, cwd=self.folder, check=True, capture_output=True)
            self.assertEqual(json.loads((self.folder / out / "summary.json").read_text()), alone)

    def test_a_limit_that_cannot_be_proved_is_not_called_proved(self):
        summary = self.run_deck("plan", re.sub("length_rate = .*", "length_rate = [3, 4]", DECK))
        case = summary["cases"][0]
        chosen = case["schedules"][case["recommended"]]
        self.assertEqual(chosen["limits"], "undecided")
        self.assertNotIn("outer", chosen["pf"]["upper"])
        self.assertIn("length_rate has no known trend", chosen["pf"]["upper"]["why"])
        self.assertIn("not proved for the whole box", summary["recommendation"]["text"])

    def test_a_target_is_proved_for_matched_defects_that_are_far_below_it(self):
        line = SOURCE / "inputs/line9"
        self.pipebound("match", line / "match.toml", "--out", "match")
        deck = (line / "plan.toml").read_text().replace("max_count = 5", "counts = [5]")
        deck += "[analysis]\nhistory = false\n"
        (schedule,) = self.run_deck("plan", deck)["cases"][0]["schedules"]
        self.assertLess(schedule["target_share"]["upper"]["value"], 0.5)
        self.assertEqual(schedule["limits"], "proved")

    def test_reliability_tests_its_limit_too(self):
        case = self.run_deck("reliability", DECK.replace("pf = 0.1", "pf = 0.999"))["cases"][0]
        upper = case["history"][-1]["pf"]["upper"]
        self.assertGreaterEqual(upper["outer"], upper["value"])
        self.assertEqual(case["limits"], "proved" if upper["outer"] <= 0.999 else "undecided")

    def test_the_answer_alone_lists_what_it_dropped_and_needs_outer_bounds(self):
        deck = DECK.replace("[analysis]", "[analysis]\nanswer_only = true")
        case = self.run_deck("plan", deck)["cases"][0]
        self.assertIn(0, [schedule["count"] for schedule in case["dropped"]])
        self.assertEqual(len(case["dropped"]) + len(case["schedules"]), 4)
        said = self.run_deck("plan", deck.replace('"advice"', '"none"'), status=2)
        self.assertRegex(said, r"deck.toml:\d+:\d+: .*solver.enclose cannot be")


if __name__ == "__main__":
    unittest.main()
