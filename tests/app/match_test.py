"""`match` against the truth of invented lines, and its results as the input of a study."""

import csv
import json
import math
import random
import statistics
import sys
import tomllib
from dataclasses import replace

from support.program import SOURCE, InScratch

sys.path.insert(0, str(SOURCE / "tools"))
from simulate_runs import (
    WALL_MM,
    Anomaly,
    Corrosion,
    Joint,
    Tool,
    inspect,
    invent_line,
    write_listing,
)

TO_MM = WALL_MM / 100


def run_keys(file, year, more="sizing = { sd = 5 }"):
    return f'[[runs]]\nfile = "{file}"\nyear = {year}\nthreshold = 10\n{more}\n'


def is_corrosion(row):
    return row.anomaly is not None and row.anomaly.rate > 0


def is_weld(row):
    return row.anomaly is None


class Matching(InScratch):
    def setUp(self):
        super().setUp()
        self.rng = random.Random(1)
        self.line = invent_line(self.rng, 300, Corrosion())

    def runs(self, *tools):
        return [inspect(self.rng, self.line, tool) for tool in tools]

    def write(self, runs, years=(0, 7, 14), more=""):
        for k, rows in enumerate(runs, start=1):
            write_listing(self.folder / f"{k}.csv", rows)
        deck = "".join(run_keys(f"{k + 1}.csv", years[k]) for k in range(len(runs)))
        (self.folder / "deck.toml").write_text(deck + more)

    def rerun(self):
        self.pipebound("match", "deck.toml", "--out", "out")
        return json.loads((self.folder / "out/summary.json").read_text())

    def match(self, runs, **deck):
        self.write(runs, **deck)
        return self.rerun()

    def table(self, name, out="out"):
        with (self.folder / out / f"{name}.csv").open() as file:
            return list(csv.DictReader(file))

    def pairs(self, name="matches"):
        rows = [(row["row_1"], row["row_2"]) for row in self.table(name)]
        return {(int(a), int(b)) for a, b in rows if a and b}

    def assert_finds_the_truth(self, runs):
        for name, is_kind, least in [("welds", is_weld, 0.98), ("matches", is_corrosion, 0.95)]:
            first, second = (
                {row.name: number for number, row in enumerate(rows, 2) if is_kind(row)}
                for rows in runs[:2]
            )
            truth = {(first[key], second[key]) for key in first.keys() & second.keys()}
            given = self.pairs(name)
            self.assertGreater(len(given & truth), least * max(len(given), len(truth)), name)

    def rewrite(self, file, change):
        """`change` takes and returns a row as a dictionary, or None to drop it."""
        with (self.folder / file).open() as source:
            rows = [changed for row in csv.DictReader(source) if (changed := change(row))]
        with (self.folder / file).open("w") as target:
            writer = csv.DictWriter(target, rows[0].keys())
            writer.writeheader()
            writer.writerows(rows)


class Alignment(Matching):
    def test_tools_that_differ_in_every_way(self):
        later = Tool(7, start=-500, odometer=1.01, clock_offset=100, missed_welds=0.04)
        for backwards in [False, True]:
            with self.subTest(backwards=backwards):
                runs = self.runs(Tool(0, missed_welds=0.04), replace(later, backwards=backwards))
                pair = self.match(runs)["comparisons"][0]
                self.assert_finds_the_truth(runs)
                self.assertEqual([pair["reversed"], pair["clock_mirrored"]], [backwards] * 2)
                self.assertAlmostEqual(pair["odometer_scale"], 1.01, delta=0.001)
                self.assertAlmostEqual(pair["clock_offset"], 100, delta=2)

    def test_feet_that_are_called_metres(self):
        runs = self.runs(Tool(0, odometer=1 / 0.3048), Tool(7))
        self.assertIn("unit of distance", " ".join(self.match(runs)["warnings"]))
        self.assert_finds_the_truth(runs)

    def test_partial_overlap(self):
        runs = [
            inspect(self.rng, self.line[:200], Tool(0)),
            inspect(self.rng, self.line[120:], Tool(7)),
        ]
        overlap = self.match(runs)["comparisons"][0]["overlap"]
        self.assert_finds_the_truth(runs)
        self.assertAlmostEqual(
            overlap["to"], sum(joint.length for joint in self.line[120:200]), delta=15
        )
        beyond = [row for row in self.table("defects") if float(row["distance_m"]) > overlap["to"]]
        self.assertEqual({row["fate"] for row in beyond}, {"unmatched"})

    def test_other_lines_are_refused(self):
        for _ in range(10):
            self.write(
                [inspect(self.rng, invent_line(self.rng, 200, Corrosion()), Tool(0)) for _ in "ab"]
            )
            error = self.pipebound("match", "deck.toml", "--out", "out", status=2)
            self.assertRegex(
                error, r"deck.toml:7:.*1.csv and .*2.csv do not seem to be of the same line"
            )
        self.assertFalse((self.folder / "out").exists())

    def test_replaced_pipe_and_a_blind_stretch(self):
        earlier = inspect(self.rng, self.line, Tool(0))
        earlier = [row for row in earlier if is_weld(row) or not 2000 < row.distance < 2700]
        cut = max(range(20, 100), key=lambda k: len(self.line[k].anomalies))
        start = sum(joint.length for joint in self.line[:cut])
        pups = [
            Joint(-1, 4),
            Joint(-2, 2.5),
            Joint(-3, self.line[cut].length + self.line[cut + 1].length - 6.5),
        ]
        later = inspect(self.rng, self.line[:cut] + pups + self.line[cut + 2 :], Tool(7))
        pair = self.match([earlier, later])["comparisons"][0]
        [replaced], [blind] = pair["replaced"], pair["blind"]
        self.assertAlmostEqual(replaced["from"], start, delta=1)
        gone = [
            row
            for row in earlier
            if is_corrosion(row) and 0 < row.distance - start < replaced["to"] - replaced["from"]
        ]
        self.assertEqual(pair["earlier_fates"]["repaired"], len(gone))
        self.assertEqual(blind["run"], "run 1")
        self.assertTrue(1900 < blind["from"] < 2100 and 2600 < blind["to"] < 2800, blind)

    def test_weld_numbers_and_offsets_without_rows_of_welds(self):
        runs = self.runs(Tool(0), Tool(7, start=300, odometer=1.005))
        for has_distances in [True, False]:
            self.write(runs)
            for k, rows in enumerate(runs, start=1):
                welds = {row.joint: row.distance for row in rows if is_weld(row)}

                def with_offset(row, welds=welds, has_distances=has_distances):
                    joint, distance = int(row["Joint"]), float(row["Distance (m)"])
                    row["To U/S weld (m)"] = f"{welds[joint] - distance:.3f}"
                    if not has_distances:
                        del row["Distance (m)"]
                    return row if row["Event"] == "Metal loss" else None

                self.rewrite(f"{k}.csv", with_offset)
            warnings = " ".join(self.rerun()["warnings"])
            self.assertEqual("by their joint numbers" in warnings, not has_distances)
            first, second = ([row.name for row in rows if is_corrosion(row)] for rows in runs)
            right = sum(first[a - 2] == second[b - 2] for a, b in self.pairs())
            self.assertGreater(right, 0.95 * len(set(first) & set(second)))

    def test_a_listing_without_welds_is_refused(self):
        self.write(
            [[row for row in rows if not is_weld(row)] for rows in self.runs(Tool(0), Tool(7))]
        )
        self.assertRegex(self.pipebound("match", "deck.toml", status=2), "1.csv: .*girth welds")


class Pairs(Matching):
    def test_a_cluster_against_its_pits(self):
        earlier_line, later_line = [], []
        for k, joint in enumerate(self.line):
            box = Anomaly(-k, 1, 300, 400, 35, 0.5)
            pits = [
                replace(box, offset=1.02 + 0.15 * i, length=40, depth=35 - 5 * i) for i in range(3)
            ]
            has_cluster = k % 10 == 0
            earlier_line.append(replace(joint, anomalies=joint.anomalies + pits * has_cluster))
            later_line.append(replace(joint, anomalies=joint.anomalies + [box] * has_cluster))
        earlier, later = (
            inspect(self.rng, earlier_line, Tool(0)),
            inspect(self.rng, later_line, Tool(7)),
        )
        self.match([earlier, later])
        pits = [row for row in self.table("matches") if row["fate_2"] == "in_cluster"]
        right = sum(
            earlier[int(row["row_1"]) - 2].name == later[int(row["cluster_row_2"]) - 2].name
            for row in pits
        )
        self.assertGreater(right, 0.8 * max(len(pits), 60))

    def test_the_share_of_false_matches_in_a_crowd(self):
        self.line = invent_line(self.rng, 60, Corrosion(per_corroded_joint=250, late_share=0.4))
        earlier, later = self.runs(Tool(0, detection_scale=20), Tool(7, detection_scale=20))
        stated = self.match([earlier, later])["comparisons"][0]["false_share"]
        true = statistics.fmean(earlier[a - 2].name != later[b - 2].name for a, b in self.pairs())
        self.assertGreater(true, 0.02)
        self.assertTrue(true / 1.5 < stated < 2 * true, (true, stated))

    def test_pins_and_bans_follow_the_order_of_the_deck(self):
        later, earlier = runs = self.runs(Tool(7), Tool(0))
        self.match(runs, years=(7, 0))
        self.assert_finds_the_truth(runs)
        one, other, banned = sorted(self.pairs())[:3]
        pin = (one[0], other[1])
        self.match(
            runs, years=(7, 0), more=f"[match]\npin = [{list(pin)}]\nforbid = [{list(banned)}]"
        )
        self.assertEqual(self.pairs() & {pin, one, other, banned}, {pin})
        self.assertEqual(len(self.table("defects")), sum(map(is_corrosion, later)))

        weld = next(number for number, row in enumerate(earlier, 2) if is_weld(row))
        for keys, cause in [
            (f"pin = [[{one[0]}, {weld}]]", f"row {weld} of 2.csv is not corrosion"),
            (f"pin = [[{one[0]}, 99999]]", "row 99999 of 2.csv"),
            (f"pin = [{list(one)}, {list(pin)}]", "pinned twice"),
            (f"pin = [{list(one)}]\nforbid = [{list(one)}]", "both pinned and forbidden"),
            (f"forbid = {list(one)}", "a list of 2 rows"),
            (f"forbid = [[{one[0]}, 0]]", "two runs at least"),
        ]:
            self.write(runs, years=(7, 0), more="[match]\n" + keys)
            self.assertRegex(
                self.pipebound("match", "deck.toml", status=2), r"deck.toml:\d+:.*" + cause
            )


class Growth(Matching):
    def test_rates_depths_and_forecasts_over_many_lines(self):
        held, errors, scores, tests = 0, [], [], []
        lines = 12
        for _ in range(lines):
            self.line = invent_line(self.rng, 400, Corrosion())
            runs = self.runs(*(Tool(year, bias=self.rng.gauss(0, 2.5)) for year in (0, 7, 14)))
            summary = self.match(runs)
            defects = self.table("defects")
            truths = [runs[2][int(row["row"]) - 2].anomaly for row in defects]
            rates = [truth.rate for truth in truths]
            low, high = summary["growth"]["mean_rate_interval"]
            held += low <= statistics.fmean(rates) <= high
            misses = [
                float(row["depth_rate"]) / TO_MM - rate
                for row, rate in zip(defects, rates, strict=True)
            ]
            errors.append(math.hypot(*misses) / math.sqrt(len(misses)) / statistics.stdev(rates))
            for row, truth in zip(defects, truths, strict=True):
                miss = float(row["fitted_depth_mm"]) - TO_MM * min(
                    truth.depth + 14 * truth.rate, 95
                )
                scores.append(miss / float(row["fitted_depth_sd_mm"]))
            tests.append(summary["back_test"])
        self.assertGreaterEqual(held, lines - 2)
        self.assertLess(statistics.fmean(errors), 0.8)
        self.assertAlmostEqual(statistics.stdev(scores), 1, delta=0.2)
        self.assertAlmostEqual(
            statistics.fmean(test["coverage"] for test in tests), 0.8, delta=0.06
        )
        for rival in ["error_no_growth", "error_own_rate"]:
            self.assertLess(statistics.fmean(test["error"] / test[rival] for test in tests), 0.95)

    def test_the_forecast_does_not_look_at_the_last_run(self):
        runs = self.runs(Tool(0), Tool(7), Tool(14))
        before = self.match(runs)["back_test"]
        runs[2] = [replace(row, depth=min(row.depth + 8, 99)) for row in runs[2]]
        fresh = Anomaly(-1, 0, 0, 50, 70, 1)
        runs[2].append(
            replace(
                runs[2][40],
                anomaly=fresh,
                depth=100,
                length=50,
                clock=0,
                distance=runs[2][40].distance + 0.7,
            )
        )
        after = self.match(runs)["back_test"]
        self.assertEqual(after["mean_rate"], before["mean_rate"])
        self.assertAlmostEqual(after["mean_error"], before["mean_error"] - 8, delta=0.3)
        self.assertEqual(after["unforetold"][0]["row"], len(runs[2]) + 1)

    def test_bias_is_found_or_else_widens_the_interval(self):
        self.line = invent_line(self.rng, 600, Corrosion(mean_rate=0.5, manufacturing_per_joint=1))
        runs = self.runs(Tool(0), Tool(7, bias=4))
        summary = self.match(runs)
        low, high = summary["comparisons"][0]["bias_interval"]
        self.assertTrue(2 < low < 4 < high < 6, (low, high))
        self.assertEqual(summary["growth"]["status"], "estimated")

        growth = self.match(
            [[row for row in rows if is_weld(row) or is_corrosion(row)] for rows in runs]
        )["growth"]
        self.assertEqual(growth["status"], "imprecise")
        self.assertLess(growth["mean_rate_interval"][0], 0.5)

        known = [
            run_keys(f"{k + 1}.csv", 7 * k, f"sizing = {{ sd = 5, intercept = {4 * k} }}")
            for k in (0, 1)
        ]
        (self.folder / "deck.toml").write_text("".join(known))
        low, high = self.rerun()["growth"]["mean_rate_interval"]
        self.assertTrue(0.25 < low < 0.5 < high < 0.75, (low, high))

    def test_only_a_fast_joint_is_flagged(self):
        self.line = invent_line(self.rng, 500, Corrosion(joint_spread=0, defect_spread=0.2))
        self.line[50].anomalies = [
            Anomaly(-k, 0.1 + 0.15 * k, 30 * k, 40, 20, 3) for k in range(12)
        ]
        [fast] = self.match(self.runs(Tool(0), Tool(7)))["growth"]["fast_joints"]
        self.assertAlmostEqual(
            fast["distance"], sum(joint.length for joint in self.line[:50]), delta=1
        )

    def test_too_few_pairs_give_no_rate(self):
        self.line = invent_line(self.rng, 100, Corrosion(corroded_share=0.1, per_corroded_joint=1))
        growth = self.match(self.runs(Tool(0), Tool(7)))["growth"]
        self.assertEqual([growth["status"], growth["mean_rate"]], ["too_few", None])
        self.assertFalse((self.folder / "out/defects.toml").exists())

    def test_growth_points_to_match(self):
        earlier, later = self.runs(Tool(0), Tool(7))
        self.write([[row for row in earlier if row.distance > 1500], later])
        self.pipebound("growth", "deck.toml", "--out", "out")
        self.assertIn("pipebound match", (self.folder / "out/summary.json").read_text())


class IntoAStudy(Matching):
    STUDY = """include = "out/defects.toml"
        variables.wall = "tally"
        failure = { models = ["leak_only"], leak_depth = 0.8 }
        mission = { years = 15, report_times = [15] }
        """

    def setUp(self):
        super().setUp()
        self.line = self.line[:80]
        self.match(self.runs(Tool(0), Tool(7)))
        self.defects = self.table("defects")
        (self.folder / "study.toml").write_text(self.STUDY)

    def test_assess_takes_each_rate_and_the_greater_depth(self):
        self.pipebound("assess", "study.toml", "--out", "assessed")
        for defect, found in zip(self.defects, self.table("assessment", "assessed"), strict=True):
            depth = max(float(defect["fitted_depth_mm"]), float(defect["depth_percent"]) * TO_MM)
            years = max(0.8 * WALL_MM - depth, 0) / float(defect["depth_rate"])
            self.assertAlmostEqual(float(found["years_to_failure"]), years, delta=1e-3)

    def test_reliability_agrees_with_integration(self):
        fragment = tomllib.loads((self.folder / "out/defects.toml").read_text())
        rho = fragment["correlations"][0]["gaussian"]
        offset, bias = (
            fragment["variables"]["depth"]["offset"][1],
            fragment["variables"]["depth_rate"]["bias"][1],
        )
        normal, survival = statistics.NormalDist(), 1
        for defect in self.defects:
            depth, sd, rate, rate_sd = (
                float(defect[key])
                for key in ["fitted_depth_mm", "fitted_depth_sd_mm", "depth_rate", "depth_rate_sd"]
            )
            spread, pf = math.sqrt(math.log1p((rate_sd / rate) ** 2)), 0
            for z in (step / 20 for step in range(-160, 160)):
                grown = 15 * bias * rate * math.exp(spread * z - spread**2 / 2)
                margin = 0.8 * WALL_MM - grown - depth - offset - rho * sd * z
                pf += normal.pdf(z) / 20 * normal.cdf(-margin / sd / math.sqrt(1 - rho**2))
            survival *= 1 - pf
        self.pipebound("reliability", "study.toml", "--out", "risk")
        summary = json.loads((self.folder / "risk/summary.json").read_text())
        upper = summary["cases"][0]["history"][0]["pf"]["upper"]
        self.assertAlmostEqual(upper["value"], 1 - survival, delta=4 * upper["se"] + 1e-4)

    def test_a_spread_of_tally_needs_its_columns(self):
        study = self.STUDY.replace(
            'include = "out/defects.toml"', 'tally.file = "2.csv"\nvariables.depth_rate = 0.1'
        )
        (self.folder / "study.toml").write_text(
            study + 'variables.depth = { dist = "normal", mean = "tally", sd = "tally" }'
        )
        self.assertRegex(
            self.pipebound("reliability", "study.toml", status=2), r"row \d+.*fitted_depth_sd"
        )
