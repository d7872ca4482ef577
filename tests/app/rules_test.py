"""Rule sets, on defects whose responses are worked out here from the regulations' figures."""

import datetime

import numpy as np
from support import exact_digs as exact
from support.program import SOURCE, WithFiles

PIPE = "".join(
    line + "\n"
    for line in exact.DECK.splitlines()
    if not line.startswith(("repair", "variables.depth_rate"))
)
PIPE += "repair = { maop = 8, safety_factor = 1.39, max_depth = 0.8 }\nline.run_date = 2024-01-10\n"
PIPE += "variables.depth_rate = { dist = 'lognormal', mean = 0.05, cov = 0.1 }\n"


def depth_at(fpr, length=400):
    """In % of wall."""
    depths = np.linspace(0, exact.WALL, 100_001)
    return (
        100
        * depths[np.argmax(exact.failure_pressure(depths, length) <= fpr * exact.PRESSURE)]
        / exact.WALL
    )


SIZES = [(depth_at(fpr), 400) for fpr in [0.98, 1.08, 1.3, 1.45, 1.52, 1.8]] + [(80, 10), (81, 10)]
LISTING = "Joint,Event,Distance (m),Depth (%),Length (mm)\n" + "".join(
    f"{k},corrosion,{100 * k},{depth:.4f},{length}\n" for k, (depth, length) in enumerate(SIZES, 1)
)


def gas(location_class, high_consequence):
    location = f"line.class = {location_class}\nline.high_consequence = {high_consequence}\n"
    return "rules = 'us_gas'\n" + location


class Rules(WithFiles):
    def assess(self, more, status=0):
        return self.run_deck("assess", PIPE + more, status, listing=LISTING)

    def column(self, name):
        return [row[name] for row in self.table("assessment")]

    def test_us_gas(self):
        now, one, two = "immediate", "one year", "two years"
        for location, responses in [
            ((1, "true"), [now, now, "", "", "", "", "", now]),
            ((2, "false"), [now, now, two, "", "", "", "", now]),
            ((3, "false"), [now, now, two, two, "", "", "", now]),
            ((4, "true"), [now, now, one, one, "before it meets 192.933(d)(2)(iv)", "", "", now]),
        ]:
            with self.subTest(location):
                self.assess(gas(*location))
                self.assertEqual(self.column("response"), responses)
        self.assertEqual(self.column("due_date")[:4], ["2024-01-10"] * 2 + ["2025-01-10"] * 2)
        self.assertEqual(self.column("status")[3], "repair_now")
        years = (depth_at(1.5) - depth_at(1.52)) / 100 * exact.WALL / 0.05
        self.assertAlmostEqual(float(self.column("due_year")[4]), years, delta=0.01)
        cuts = [float(cut) for cut in self.column("pressure_cut") if cut]
        self.assertEqual(cuts, [6.4] * 3)

    def test_us_liquids_count_from_discovery(self):
        summary = self.assess("rules = 'us_liquids'\nline.discovery_date = 2024-03-01")
        letters = [paragraph[-2:-1] for paragraph in self.column("paragraph")]
        self.assertEqual(letters, ["B", "D", "D", "", "", "", "", "A"])
        due = datetime.date(2024, 3, 1) + datetime.timedelta(180)
        self.assertEqual(self.column("due_date")[:2], ["2024-03-01", str(due)])
        self.assertAlmostEqual(
            summary["rules"]["pressure_cut"]["pressure"], 0.98 * 8 / 1.39, places=3
        )
        self.assertEqual(summary["rules"]["reassessment"]["date"], "2029-01-10")

    def test_what_is_not_known_is_named_or_taken_at_its_strictest(self):
        warnings = " ".join(self.assess(gas(1, "false"))["warnings"])
        self.assertEqual(self.column("unsettled")[:4], ["", "", "192.714(d)(2)(v)", ""])
        self.assertRegex(warnings, r"192.714\(d\)\(2\)\(v\).* for row 4.*seam.*B31.8S")
        self.assertRegex(
            " ".join(self.assess("rules = 'us_gas'")["warnings"]),
            "class 4 was taken.*high consequence",
        )
        self.assertEqual(self.column("response")[3], "one year")

    def test_a_stretch_sets_the_class(self):
        self.assess(gas(1, "false") + "stretches = [{ from = 350, to = 450, class = 3 }]")
        self.assertEqual(self.column("response")[2:4], ["", "two years"])

    def test_a_plan_makes_the_digs_and_shows_what_they_add(self):
        deck = (
            PIPE.replace("failure = 1000", "failure = 1")
            .replace("repair = 20", "repair = 0")
            .replace("[1]", "[0, 1]")
        )
        case = self.run_deck("plan", deck + gas(4, "true"), listing=LISTING)["cases"][0]
        never, once = case["schedules"]
        self.assertEqual([never["admissible"], once["admissible"]], [False, True])
        times = {dig["joint"]: dig["time"] for dig in once["digs"]}
        foreseen = (depth_at(1.5) - depth_at(1.52)) / 100 * exact.WALL / 0.05
        self.assertEqual(times, {1: 0, 2: 0, 3: 1, 4: 1, 5: int(foreseen), 8: 0})
        self.assertEqual({dig["reason"] for dig in once["digs"]}, {"rule"})
        added = sum(dig["cost"] - dig["cost_avoided"]["value"] for dig in once["digs"])
        self.assertAlmostEqual(once["added_by_rules"]["value"], added, delta=0.01)
        self.assertGreater(case["rules_effect"]["added_by_interval"]["value"], 0)
        self.assertEqual(case["rules_effect"]["dig_count"], 6)
        self.assertIn(
            "192.933(d)(1)(iii): immediate", [row["reason"] for row in self.table("dig_sheet")]
        )

        crowded = self.run_deck("plan", deck + gas(4, "true") + "digs.per_year = 2")[
            "recommendation"
        ]
        self.assertIn("do not fit within digs.per_year", crowded["text"])
        self.assertIn(
            "needs [digs]",
            self.run_deck("plan", deck.replace("digs.cost = 45", "") + gas(4, "true"), 2),
        )

    def test_the_blank_is_refused_until_it_is_filled_in(self):
        blank = (SOURCE / "inputs/rules/blank.toml").read_text()
        (self.folder / "own.toml").write_text(blank)
        self.assertRegex(self.assess("rules = 'own.toml'", 2), r"own.toml:\d+:\d+: .*empty")
        lines = [
            line.removeprefix("# ")
            for line in blank.splitlines()
            if " = " in line[:24] or line.startswith("# [")
        ]
        filled = "\n".join(line for line in lines if not line.startswith("needs")).replace(
            'title = ""', 'title = "Ours"'
        )
        (self.folder / "own.toml").write_text(filled)
        self.assertEqual(self.assess("rules = 'own.toml'")["rules"]["title"], "Ours")
        self.assertEqual(self.column("response")[:2], ["six months"] * 2)
        for before, after, cause in [
            ("fpr_below", "fpr_belov", 'did you mean "fpr_below"'),
            ('"180 days"', "180", "more than 30 years"),
            ("depth_above = 0.6", "depth_above = 60", ""),
            ("[3, 4]", "[5]", ""),
            ('within = "180 days"', "", "needs a time"),
        ]:
            (self.folder / "own.toml").write_text(filled.replace(before, after))
            self.assertRegex(self.assess("rules = 'own.toml'", 2), r"own.toml:\d+:\d+: .*" + cause)
        self.assertIn('did you mean "us_gas"', self.assess("rules = 'us_gaz'", 2))
