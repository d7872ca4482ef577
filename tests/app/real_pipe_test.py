"""calibrate, its fragments, and effective area, run as a user would."""

import json

from support.program import WithFiles

PIPE = """
[variables]
diameter = 600
wall = 10
yield_strength = 400
pressure = 8
depth_rate = 0.2
"""
PROFILES = "Feature,Position (mm),Depth (mm)\nA,0,6\nA,300,6\nB,0,0\n,50,4\n,100,0\n"
LISTING = (
    "ID,Event,Depth (%),Length (mm),Effective Area Pburst (MPa)\n"
    "A,corrosion,60,300,\nC,corrosion,50,900,12\nD,corrosion,50,900,n/a\n"
)
FLAT_PRESSURE = 2 * 468.95 / 60 * 0.4 / (1 - 0.6 / (1 + 0.6275 * 15 - 0.003375 * 225) ** 0.5)


class Calibrate(WithFiles):
    def setUp(self):
        super().setUp()
        self.pipebound("init", "calibrate")
        self.tests = (self.folder / "example_burst_tests.csv").read_text()
        self.digs = (self.folder / "example_digs.csv").read_text()

    def errors(self, table, status=0):
        found = self.run_deck("calibrate", "burst_tests.file = 'a.csv'", status, a=table)
        return found if status else [(one["mean"], one["cov"]) for one in found["models"]]

    def test_a_table_gives_the_same_however_it_is_saved(self):
        header, *rows = self.tests.splitlines()
        names, units = zip(*(cell.partition(" (")[::2] for cell in header.split(",")), strict=True)
        two_rows = [",".join(names), ",".join(unit.rstrip(")") for unit in units)]
        expected = self.errors(self.tests)
        self.assertEqual(len(expected), 6)
        for form in [
            self.tests.replace(",", ";").replace(".", ",").encode("cp1252"),
            self.tests.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
            "\n".join(["Burst tests", "", *two_rows, *rows, "Mean,1,1,1,1,1,1,1", "End"]),
            "\n".join([header, *rows[:9], header, *rows[9:]]),
        ]:
            self.assertEqual(self.errors(form), expected)

    def test_bad_tables_are_refused_with_their_place(self):
        lines = self.tests.splitlines(keepends=True)
        for table, cause in [
            ("".join(lines[:4]), "a.csv: has too few burst tests"),
            (self.tests + "x,600,9,400,500,9.5,100,5\n", "row 26, column F.*beyond the wall"),
            (self.tests + "x,600,9,400,500,5,100,\n", "row 26, column H.*is missing"),
            (self.tests + "x,600,9,60,500,5,100,9\n", "row 26, column D.*impossible"),
            (self.tests.replace("Length (mm)", "Length"), 'column G.*units.length = "mm"'),
            (self.tests.replace("Burst pressure", "Outcome"), "columns.burst_pressure"),
        ]:
            self.assertRegex(self.errors(table, status=2), cause)

    def test_it_says_when_there_are_too_few_digs(self):
        deck = "verifications = { file = 'a.csv', field_sd = 3, tolerance = 10, wall = 9 }"
        found = self.run_deck("calibrate", deck, a="\n".join(self.digs.splitlines()[:8]))
        self.assertEqual(found["sizing"]["tolerance"]["verdict"], "too_few")
        self.assertEqual(["too few digs" in text for text in found["warnings"]], [True, True])
        self.assertEqual(list(self.folder.glob("out/*.toml")), [])

    def test_the_intervals_of_its_fragments_become_the_box(self):
        self.pipebound("calibrate", "calibrate.toml", "--out", "made")
        made = json.loads((self.folder / "made/summary.json").read_text())
        deck = (
            "include = ['made/model_error.toml', 'made/depth.toml']\ntally.file = 'a.csv'\n"
            "failure.models = ['modified_b31g']\nmission = { years = 5, report_times = [5] }"
        )
        listing = "Depth (mm),Length (mm)\n5,300\n"
        found = self.run_deck("reliability", deck + PIPE + "length = 'tally'", a=listing)
        worst = found["cases"][0]["history"][0]["pf"]["upper"]["at"]
        error, depth = made["models"][0], made["sizing"]["true_depth"]
        for axis, end in [
            ("model_error", error["mean_interval"][0]),
            ("model_error.cov", error["cov_interval"][1]),
            ("depth.bias", depth["slope_interval"][1]),
            ("depth.offset", depth["bias_interval"][1] * 0.0952),
        ]:
            self.assertAlmostEqual(worst[axis] / end, 1, delta=1e-3, msg=axis)

    def test_a_run_of_growth_can_name_the_calibrated_tool(self):
        self.pipebound("calibrate", "calibrate.toml", "--out", "made")
        self.pipebound("init", "growth")
        deck = (self.folder / "growth.toml").read_text()
        exact = self.run_deck("growth", deck)["growth"]["mean_rate_interval"]
        growth = self.run_deck("growth", deck.replace("{ sd = 5 }", "'made/tool.toml'"))["growth"]
        low, high = growth["mean_rate_interval"]
        self.assertFalse(growth["tools_are_exact"])
        self.assertGreater(high - low, 1.2 * (exact[1] - exact[0]))

    def test_a_preset_with_a_specified_minimum_is_warned_of(self):
        deck = "failure = { models = ['b31g'], model_error = 'machined' }" + PIPE
        deck = deck.replace("400", "STRENGTH") + "depth = 2\nlength = 100"
        for strength, count in [
            ("'52 ksi'", 1),
            ("{ dist = 'constant', mean = '52 ksi', bias = 1.1 }", 0),
            ("397", 0),
        ]:
            warnings = self.run_deck("assess", deck.replace("STRENGTH", strength))["warnings"]
            self.assertEqual(sum("specified minimum" in text for text in warnings), count)


class EffectiveArea(WithFiles):
    DECK = "failure.models = ['effective_area', 'modified_b31g']\n"
    PROFILE = "profile.file = 'p.csv'\n"
    TALLY = "tally.file = 'a.csv'\n"

    def test_each_profile_is_a_defect_with_its_governing_stretch(self):
        deck = self.DECK + self.PROFILE + PIPE.replace("pressure = 8", "pressure = 6")
        self.run_deck("assess", deck, p=PROFILES)
        flat, pit = self.table("assessment")
        self.assertAlmostEqual(float(flat["failure_pressure_effective_area"]), FLAT_PRESSURE)
        self.assertEqual(
            [pit[name] for name in ("id", "stretch_from", "stretch_to", "stretch_mean_depth")],
            ["B", "0", "100", "2"],
        )
        # The flat one bursts when (1 - r)/(1 - r/M) is 6 MPa over the sound pipe's pressure.
        share, bulging = 6 / (2 * 468.95 / 60), (1 + 0.6275 * 15 - 0.003375 * 225) ** 0.5
        years = (10 * (1 - share) / (1 - share / bulging) - 6) / 0.2
        self.assertAlmostEqual(float(flat["years_to_failure_effective_area"]), years, places=5)

    def test_a_listing_uses_a_profile_or_the_vendor_or_its_own_size(self):
        profile = "".join(PROFILES.splitlines(keepends=True)[:3])
        self.run_deck("assess", self.DECK + self.PROFILE + self.TALLY + PIPE, a=LISTING, p=profile)
        rows = self.table("assessment")
        bases = [row["effective_area_basis"] for row in rows]
        self.assertEqual(bases, ["profile", "vendor", "modified_b31g"])
        expected = [FLAT_PRESSURE, 12, float(rows[2]["failure_pressure_modified_b31g"])]
        for row, pressure in zip(rows, expected, strict=True):
            self.assertAlmostEqual(float(row["failure_pressure_effective_area"]), pressure, 5)

    def test_the_vendors_pressure_is_offered_and_is_an_approximation_without_presets(self):
        offered = self.run_deck(
            "assess", "failure.models = 'b31g'\n" + self.TALLY + PIPE, a=LISTING
        )
        self.assertIn('add "effective_area"', offered["tally"]["notes"][0])
        deck = self.DECK + self.TALLY + "mission.years = 1" + PIPE + "depth = 'tally'\n"
        deck = deck.replace("pressure = 8", "pressure = { dist = 'normal', mean = 8, sd = 1 }")
        deck = deck.replace("depth_rate = 0.2", "depth_rate = 0") + "length = 'tally'"
        found = self.run_deck("reliability", deck)
        self.assertTrue(any("This is an approximation" in text for text in found["warnings"]))
        rows = found["cases"][0]["by_feature"]
        self.assertAlmostEqual(rows["pf"][1], 3.167e-5, delta=4 * rows["se"][1])
        refusal = self.run_deck("reliability", "failure.model_error = 'machined'\n" + deck, 2)
        self.assertIn("presets do not apply to effective_area", refusal)

    def test_bad_profiles_are_refused_with_their_place(self):
        header = "Position (mm),Depth (mm)\n"
        for table, cause in [
            (header + "0,1\n", "row 2, column A.*at least 2"),
            (header + "0,1\n20,2\n10,1\n", "row 4, column A.*out of order"),
            (header + "0,1\n20,11\n", "row 3, column B.*beyond the wall"),
            ("Position,Depth (mm)\n0,1\n20,2\n", "column A.*unit of .Position. is not known"),
            (PROFILES + "A,400,1\n", "row 7, column A.*together"),
        ]:
            self.assertRegex(
                self.run_deck("assess", self.DECK + self.PROFILE + PIPE, 2, p=table), cause
            )
        deck = self.DECK + self.PROFILE + self.TALLY + PIPE
        self.assertRegex(
            self.run_deck("assess", deck, 2, a=LISTING, p=PROFILES), "row 4.*ID of none"
        )
        self.assertIn("needs a [profile]", self.run_deck("assess", self.DECK + PIPE, 2))
