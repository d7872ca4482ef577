"""Programmes of digs, against every possible programme of a line that quadrature solves."""

import json
import math
import os
import subprocess
from collections import Counter

from support import exact_digs as exact
from support.exact_digs import DECK, JOINTS, LISTING, NEVER, Line
from support.program import PROGRAM, WithFiles

LINE = Line()
TARGET = "constraint.max_rate_per_km = 0.002\n"
UNDUG = dict.fromkeys(JOINTS, NEVER)
WORST_YEAR = 1 + sum(LINE.yearly(UNDUG, row)[-1] for row in exact.ROWS[:4]).argmax()
ALL_BUT_CONSTANT = 'pressure = { dist = "gumbel", mean = 8, cov = 1e-4 }\nload.renewal = "yearly"'


def digs_of(schedule):
    return UNDUG | {dig["joint"]: dig["time"] for dig in schedule["digs"]}


def leaks(row):
    return exact.failure_depth(row[3]) == exact.WALL


def most_in_a_year(digs):
    return max(Counter(max(time, 1) for time in digs.values() if time != NEVER).values(), default=0)


class Digs(WithFiles):
    def plan(self, more="", deck=DECK, status=0, listing=LISTING):
        return self.run_deck("plan", deck + more, status, listing=listing)

    def assert_near(self, estimate, value):
        self.assertAlmostEqual(estimate["value"], value, delta=4 * estimate["se"] + 2e-3 * value)


class Choice(Digs):
    def assert_is_best(self, more, share=lambda digs: 0, line=LINE, deck=DECK):
        """`share` is that of the limits. The program keeps a few percent under them."""
        schedule = self.plan(more, deck)["cases"][0]["schedules"][0]
        digs = digs_of(schedule)
        self.assertTrue(schedule["admissible"])
        self.assertLessEqual(share(digs), 1)
        self.assert_near(schedule["cost"]["upper"], line.cost(digs))
        best = next(
            other for other in sorted(line.every_programme(), key=line.cost) if share(other) <= 0.93
        )
        self.assertLess(line.cost(digs), 1.005 * line.cost(best))
        return schedule

    def test_each_dig_pays_for_itself(self):
        schedule = self.assert_is_best("")
        digs = digs_of(schedule)
        self.assertTrue(0 < len(schedule["digs"]) < len(JOINTS))
        for dig in schedule["digs"]:
            without = digs | {dig["joint"]: NEVER}
            self.assertEqual(dig["reason"], "pays")
            self.assertAlmostEqual(dig["cost"], exact.DIG * 1.05 ** -dig["time"])
            self.assert_near(
                dig["cost_avoided"], LINE.cost(without) - LINE.cost(digs) + dig["cost"]
            )
            rows = [row for row in exact.ROWS if row[0] == dig["joint"]]
            avoided = sum(
                LINE.yearly(without, row)[-1].sum() - LINE.yearly(digs, row)[-1].sum()
                for row in rows
            )
            self.assert_near(dig["failures_avoided"], avoided)
        upper = schedule["cost"]["upper"]
        self.assertAlmostEqual(
            sum(part["value"] for part in upper["parts"].values()), upper["value"], delta=1e-3
        )

    def test_targets_per_km(self):
        yearly = DECK.replace("pressure = 8\n", ALL_BUT_CONSTANT + "\n")
        for keys, target_of, window in [
            ("max_rate_per_km = 0.002", lambda row: 0.002, 1000),
            ("max_rate_per_km = 0.004, window = '0.35 km'", lambda row: 0.004, 350),
            ("max_leak_rate_per_km = 3e-4", lambda row: 3e-4 if leaks(row) else math.inf, 1000),
            ("max_burst_rate_per_km = 1e-3", lambda row: math.inf if leaks(row) else 1e-3, 1000),
        ]:
            for deck in [DECK, yearly]:
                with self.subTest(keys, yearly=deck is yearly):

                    def share(digs, target_of=target_of, window=window):
                        return LINE.share(digs, target_of, window)

                    schedule = self.assert_is_best(f"constraint = {{ {keys} }}", share, deck=deck)
                    self.assert_near(schedule["target_share"]["upper"], share(digs_of(schedule)))

    def test_limits_on_the_whole_line(self):
        self.assert_is_best("constraint.max_pf = 0.003", lambda digs: LINE.pf(digs) / 0.003)
        self.assert_is_best(
            "constraint.max_rate = 0.002", lambda digs: LINE.share(digs, lambda row: 2e-4, 10_000)
        )

    def test_a_limit_on_digs_a_year(self):
        def share(digs):
            return max(LINE.share(digs, lambda row: 0.01), 0.9 * most_in_a_year(digs))

        self.assert_is_best("digs.per_year = 1\nconstraint.max_rate_per_km = 0.01", share)

    def test_stretches_and_joints_have_their_own_costs_and_targets(self):
        more = """digs.joint_costs = { 10 = 900 }
            stretches = [{ from = "3 km", to = "5 km", failure_cost = 50000, dig_cost = 70 },
                         { from = 1400, to = 1600, max_rate_per_km = 1e-4 }]"""
        line = Line(failure_costs={50: 50_000}, dig_costs={10: 900, 50: 70})
        self.assert_is_best(
            more,
            lambda digs: line.share(digs, lambda row: 1e-4 if row[0] == 40 else math.inf),
            line,
        )

    def test_the_latest_next_run(self):
        case = self.plan(TARGET)["cases"][0]
        digs, latest = digs_of(case["schedules"][0]), case["latest_next_run"]["time"]
        never = Line(inspected_at=exact.YEARS)
        windows = [
            [row for row in exact.ROWS if 0 <= row[1] - first[1] <= 1000] for first in exact.ROWS
        ]
        by_year = [
            max(sum(never.yearly(digs, row)[-1, year] for row in rows) for rows in windows)
            for year in range(10)
        ]
        self.assertEqual(latest, next(year for year, rate in enumerate(by_year) if rate > 0.002))

    def test_free_dates_keep_the_interval_and_follow_their_digs(self):
        deck = DECK.replace("counts = [1]", "counts = [1], spacing = 'optimised'")
        schedule = self.plan("constraint.max_interval = 5.5", deck)["cases"][0]["schedules"][0]
        self.assertTrue(schedule["admissible"])
        self.assert_near(
            schedule["cost"]["upper"], Line(schedule["times"][0]).cost(digs_of(schedule))
        )

    def test_any_number_of_ranks_gives_the_same(self):
        alone = self.plan(TARGET, DECK.replace("[1]", "[0, 1, 2]"))
        command = [
            "mpirun",
            "--oversubscribe",
            "-n",
            "3",
            PROGRAM,
            "plan",
            "deck.toml",
            "--out",
            "ranks",
        ]
        as_root = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
        subprocess.run(
            command, cwd=self.folder, env=os.environ | as_root, check=True, capture_output=True
        )
        self.pipebound("plan", "deck.toml", "--out", "ranks", "--resume")
        self.assertEqual(json.loads((self.folder / "ranks/summary.json").read_text()), alone)


class Joints(Digs):
    WELDS = "".join(
        f",girth weld,{distance},,\n" for distance in [95, 107, 398, 410, 895, 1495, 3995]
    )

    def test_welds_or_a_length_stand_for_joint_numbers(self):
        times = sorted(digs_of(self.plan()["cases"][0]["schedules"][0]).values())
        for more, listing in [("", LISTING + self.WELDS), ("digs.length = 12", LISTING)]:
            unnumbered = "".join(line.partition(",")[2] for line in listing.splitlines(True))
            digs = self.plan(more, listing=unnumbered)["cases"][0]["schedules"][0]["digs"]
            self.assertEqual(
                [dig["time"] for dig in digs], [time for time in times if time != NEVER]
            )
        self.assertIn("give digs.length", self.plan(status=2, listing=unnumbered))

    def test_a_number_that_comes_again_is_another_joint(self):
        listing = LISTING.replace("\n40,", "\n10,")
        digs = self.plan("constraint.max_rate_per_km = 1e-6", listing=listing)["cases"][0][
            "schedules"
        ][0]["digs"]
        self.assertEqual(sorted(dig["joint"] for dig in digs), [10, 10, 20, 30, 50])

    def test_the_dig_sheet(self):
        listing = (
            LISTING.replace("\n10,", "\n=<b>10,")
            .replace("\n", ",4:30\n")
            .replace("4:30", "Clock", 1)
            + self.WELDS
        )
        summary = self.plan("line.run_date = 2024-02-29\n" + TARGET, listing=listing)
        schedule = summary["cases"][0]["schedules"][0]
        self.assertEqual(schedule["dates"], ["2029-02-28"])
        self.assertIn("on 2029-02-28", summary["recommendation"]["action"])
        sheet = self.table("dig_sheet")
        self.assertEqual(len(sheet), len(schedule["digs"]) + 1)
        row = next(row for row in sheet if row["row"] == "2")
        wanted = {
            "joint": "'=<b>10",
            "upstream_weld": "95",
            "weld_offset": "5",
            "clock": "4:30",
            "depth_percent": "58",
            "length": "500",
        }
        self.assertEqual({key: row[key] for key in wanted}, wanted)
        for row in sheet:
            year = 2024 + int(row["due_year"])
            self.assertEqual(row["due_date"], f"{year}-02-{29 if year % 4 == 0 else 28}")
        self.assertRegex(
            (self.folder / "out/report.html").read_text(), "(?s)Dig sheet.*=&#60;b&#62;10"
        )

    def test_bad_input(self):
        for more, cause in [
            (
                "stretches = [{ from = 0, to = 500 }, { from = 400, to = 900 }]",
                "overlaps the one from 0 to 500 m",
            ),
            ("stretches = [{ from = 500, to = 0 }]", "must end after"),
            ("constraint.window = 1", "a bare number is in metres"),
            ("choice.rule = 'regret'", "with .digs."),
            ("line.discovery_date = 2024-01-01", "needs line.run_date"),
        ]:
            self.assertRegex(self.plan(more, status=2), r"deck.toml:\d+:\d+: .*" + cause)
        unplaced = LISTING.replace(",900,", ",,")
        self.assertIn(
            "row 5 of the listing has none", self.plan(TARGET, status=2, listing=unplaced)
        )
        warnings = " ".join(
            self.plan("stretches = [{ from = 1, to = 2 }]\ndigs.joint_costs.99 = 1")["warnings"]
        )
        self.assertRegex(warnings, 'from 1 to 2 m.*joint "99"')


class Advice(Digs):
    NO_DIGS = DECK.replace(f"digs.cost = {exact.DIG}\n", "")

    def first_line(self):
        return self.pipebound("plan", "deck.toml", "--out", "out").splitlines()[0]

    def test_a_target_that_cannot_be_met_names_the_stretch_and_year(self):
        for deck in [self.NO_DIGS, DECK + "digs.per_year = 0\n"]:
            summary = self.plan(TARGET, deck)
            upper = summary["cases"][0]["schedules"][0]["target_share"]["upper"]
            self.assert_near(upper, LINE.share(UNDUG, lambda row: 0.002))
            self.assertIsNone(summary["recommendation"]["schedule"])
            self.assertIn(
                f"in year {WORST_YEAR}, from 100 to 1100 m", summary["recommendation"]["text"]
            )
            self.assertIn("No schedule meets the limits", self.first_line())

    def test_reliability_reports_the_target(self):
        case = self.run_deck("reliability", DECK + TARGET, listing=LISTING)["cases"][0]
        share = Line(exact.YEARS).share(UNDUG, lambda row: 0.002)
        self.assert_near(case["target_share"]["upper"], share)

    def test_the_intervals_at_fault_and_the_level_that_works(self):
        deck = self.NO_DIGS.replace("[0.15, 0.2]", "0.06")
        summary = self.plan("imprecision.levels = [0, 0.4]", deck)
        self.assertTrue(summary["cases"][0]["controls_risk"])
        shortfall = summary["cases"][1]["shortfall"]
        self.assertEqual(shortfall["variables"], ["depth_rate"])
        self.assertIn("No schedule controls the risk", self.first_line())
        self.assertRegex(
            (self.folder / "out/report.html").read_text(), 'alarming"><strong>No schedule controls'
        )
        self.assertEqual(
            [one["action"][:7] for one in summary["recommendation"]["by_level"]],
            ["Inspect", "No sche"],
        )
        mean = 0.06 * (1 + shortfall["workable_imprecision"]["value"])
        survival = math.prod(1 - exact.life(row, mean, NEVER, 5)[2].sum() for row in exact.ROWS)
        self.assertAlmostEqual(survival, 0.5, delta=0.015)

    def test_an_interval_that_no_schedule_keeps(self):
        self.assertIn(
            "more than 4 years", self.plan("constraint.max_interval = 4")["recommendation"]["text"]
        )

    def test_an_optimum_at_the_edge_is_warned_of(self):
        for counts, words in [("[0, 1]", "more inspections"), ("[7, 8, 9]", "fewer than 7")]:
            deck = DECK.replace("[1]", counts)
            self.assertRegex(" ".join(self.plan(deck=deck)["warnings"]), "edge.*" + words)


class Fleet(Digs):
    def fleet(self, budget, status=0, more=""):
        (self.folder / "line.toml").write_text(DECK + more)
        lines = "".join(f"[[lines]]\nname = '{name}'\ndeck = 'line.toml'\n" for name in "ab")
        return self.run_deck(
            "fleet", f"fleet.stagger = false\n{budget}\n{lines}", status, listing=LISTING
        )

    def test_digs_and_inspections_share_the_budget(self):
        free = self.fleet("")
        most = max(year["spend"] for year in free["years"])
        tight = self.fleet(f"budget.spend_per_year = {most - 1}")
        self.assertGreater(
            tight["total_cost"]["upper"]["value"], free["total_cost"]["upper"]["value"]
        )
        spend = Counter({5: 2 * exact.INSPECTION})
        for line in tight["lines"]:
            self.assert_near(line["cost"]["upper"], LINE.cost(digs_of(line)))
            for dig in line["digs"]:
                spend[max(dig["time"], 1)] += exact.DIG
        self.assertEqual(
            [year["spend"] for year in tight["years"]], [spend[year] for year in range(1, 11)]
        )
        self.assertLess(max(spend.values()), most)
        self.assertEqual({row["line"] for row in self.table("dig_sheet")}, {"a", "b"})

    def test_a_line_that_cannot_meet_its_target(self):
        self.assertRegex(
            self.fleet("", 2, TARGET + "digs.per_year = 0"),
            f"100 to 1100 m has .* in year {WORST_YEAR}",
        )
