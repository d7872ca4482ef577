"""report.html: what it says, and how a browser lays it out."""

import json
import math
import random
import re
import subprocess
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

from support.program import SOURCE, pipebound

SVG = "{http://www.w3.org/2000/svg}"
DECKS = {
    **{deck.stem: deck for deck in (SOURCE / "tests/report/decks").glob("*_*.toml")},
    "assess": SOURCE / "inputs/line7/assess.toml",
    "growth": SOURCE / "inputs/line7/growth.toml",
    "match": SOURCE / "inputs/line9/match.toml",
    "hotspots": SOURCE / "inputs/hot_spots.toml",
    "fleet": "fleet.toml",
    "calibrate": "calibrate.toml",
}

# Counts the charts, and finds text that leaves its chart or lies over other text.
INSPECTOR = """<script>
const faults = [], charts = document.querySelectorAll("figure > svg");
for (const chart of charts) {
  const frame = chart.getBoundingClientRect(), seen = [];
  for (const text of chart.querySelectorAll("text:not(:empty)")) {
    const box = text.getBoundingClientRect();
    const meets = b => b.left < box.right && box.left < b.right &&
      b.top < box.bottom && box.top < b.bottom;
    if (box.left < frame.left || box.right > frame.right || box.top < frame.top ||
        box.bottom > frame.bottom || seen.some(meets)) faults.push(text.textContent);
    seen.push(box);
  }
}
if (document.documentElement.scrollWidth > innerWidth) faults.push("too wide");
if (document.getElementById("injected")) faults.push("user's text became an element");
document.documentElement.innerText = "FOUND" + JSON.stringify([charts.length, faults]) + "END";
</script>"""


def words(element):
    return " ".join(element.itertext())


class Reports(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        pipebound(cls.folder, "init", "fleet")
        pipebound(cls.folder, "init", "calibrate")
        for name, deck in DECKS.items():
            pipebound(cls.folder, name.split("_")[0], deck, "--out", name)

    def html(self, name):
        return (self.folder / name / "report.html").read_text()

    def page(self, name):
        return ElementTree.fromstring(self.html(name))

    def summary(self, name):
        return json.loads((self.folder / name / "summary.json").read_text())

    def chart(self, name, title):
        return next(f for f in self.page(name).iter("figure") if title in f[0].text)

    def test_it_is_drawn_again_from_the_hdf5_file_alone(self):
        for name in DECKS:
            alone = self.folder / f"{name}_alone"
            alone.mkdir()
            (alone / "results.h5").hardlink_to(self.folder / name / "results.h5")
            pipebound(self.folder, "report", alone)
            self.assertEqual(self.html(alone), self.html(name), name)
        (alone / "report.html").unlink()
        pipebound(alone, "report", "results.h5")
        self.assertEqual(self.html(alone), self.html(name))
        self.assertIn("no such file", pipebound(self.folder, "report", "absent", status=2))

    def test_it_needs_nothing_else_and_shows_no_stray_value(self):
        for name in DECKS:
            for element in self.page(name).iter():
                self.assertNotIn(element.tag, ["script", "link", "img", "iframe"], name)
                self.assertFalse({"src", "href", "id"} & set(element.attrib), name)
                self.assertNotRegex(element.get("d", ""), "nan|inf", name)
            self.assertNotRegex(words(self.page(name)), r"\b(nan|inf|null)\b|url\(", name)

    def test_the_recommendation_comes_first_and_then_its_grounds(self):
        for name in ["plan_codes", "plan_techniques", "plan_refused"]:
            body = self.page(name).find("body")
            advice = self.summary(name)["recommendation"]["text"]
            advice = advice.replace("modified_b31g at 0% imprecision", "Modified B31G")
            self.assertEqual(words(body[1]), advice)
            self.assertIn("that of the code and not of the pipe", words(body.find("dl")))
        self.assertIn("alarming", self.page("plan_refused").find("body")[1].get("class"))
        assumption = self.summary("plan_codes")["assumptions"][0]["name"]
        self.assertIn(assumption, [cell.text for cell in self.page("plan_codes").iter("td")])

    def test_missed_targets_are_declared(self):
        self.assertGreater(self.summary("plan_refused")["missed_targets"], 0)
        self.assertIn("missed the target error", self.html("plan_refused"))
        self.assertIn("missed its target error</text>", self.html("plan_refused"))

    def test_each_plot_is_there_with_its_labels(self):
        for name, title, label in [
            ("plan_codes", "Cost: all codes", "recommended"),
            ("plan_codes", "Probability of failure within", "limit 0.05"),
            ("plan_codes", "Repairs", "Number of inspections"),
            ("plan_codes", "Pf over time", "Time (years)"),
            ("plan_codes", "Cost against imprecision", "DNV-RP-F101"),
            ("plan_codes", "Cost if one variable were known", "depth_rate"),
            ("plan_techniques", "Cost: Modified B31G", "guided waves"),
            ("plan_techniques", "The best number", "cost.failure"),
            ("reliability_sweep", "Pf at the last report time: Shell-92", "bounds at 5%"),
            ("reliability_updated", "Pf over time", "prior"),
            ("reliability_listing", "Each defect", "Distance (km)"),
            ("assess", "Failure pressure against depth", "Failure pressure (MPa)"),
            ("growth", "True defects deeper", "Depth (% of wall)"),
            ("match", "Odometer drift", "Later minus earlier (m)"),
            ("match", "unrolled", "matched"),
            ("match", "Depth against depth", "manufacturing"),
            ("match", "Rates along the line", "Distance (km)"),
            ("assess_profile", "Depth profile", "governing stretch"),
            ("calibrate", "Measured against predicted: DNV", "Predicted (MPa)"),
            ("calibrate", "Unity plot", "tolerance"),
            ("hotspots", "If every further spot", "target 0.3"),
            ("fleet", "When each line", "river crossing"),
        ]:
            self.assertIn(label, words(self.chart(name, title)))

    def test_a_curve_read_off_its_axes_gives_the_summary(self):
        chart = self.chart("reliability_updated", "Pf over time")
        paths = list(chart.iter(SVG + "path"))
        grid = next(path.get("d") for path in paths if path.get("stroke") == "#e3e7eb")
        heights = [float(y) for y in re.findall(r"M0 ([-\d.]+)h", grid)]
        labels = [t.text for t in chart.iter(SVG + "text") if t.get("text-anchor") == "end"]
        powers = [
            int(label[2:].translate(str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")))
            for label in labels
        ]
        slope = (powers[-1] - powers[0]) / (heights[-1] - heights[0])
        line = [path.get("d") for path in paths if path.get("stroke-linejoin")][-1]
        drawn = [float(y) for y in re.findall(r" ([-\d.]+)", line)]
        history = self.summary("reliability_updated")["cases"][0]["history"]
        values = [point["pf"]["nominal"]["value"] for point in history]
        for y, value in zip(drawn, [value for value in values if value > 0], strict=True):
            self.assertAlmostEqual(
                powers[0] + slope * (y - heights[0]), math.log10(value), delta=0.02
            )

    def test_the_pressure_curve_passes_through_its_defect(self):
        summary = self.summary("assess")
        defect = summary["dig_list"][0]
        for code, length in zip(summary["models"], [81, 86], strict=True):
            curve = code["pressure_by_percent_depth"]
            self.assertEqual(len(curve), length)
            at_its_depth = curve[round(100 * defect["relative_depth"])]
            self.assertAlmostEqual(at_its_depth, defect["failure_pressure_" + code["model"]])

    def test_a_long_listing_gives_a_small_page_that_keeps_its_worst_defect(self):
        draw = random.Random(1).uniform
        rows = [f"{i},9.52,{draw(1, 40):.2f},{draw(5, 300):.0f}\n" for i in range(100_000)]
        rows[54_321] = "54321,9.52,75,300\n"
        header = "Distance (m),Wall (mm),Depth (%),Length (mm)\n"
        (self.folder / "run2023.csv").write_text(header + "".join(rows))
        (self.folder / "long.toml").write_text(DECKS["assess"].read_text())
        pipebound(self.folder, "assess", "long.toml", "--out", "long")
        self.assertLess(len(self.html("long")), 600_000)
        self.assertIn("The most urgent is row 54323", self.html("long"))
        red = [p for p in self.chart("long", "Depth").iter(SVG + "path") if "h0" in p.get("d")]
        self.assertLess(min(float(y) for y in re.findall(r" ([\d.]+)h0", red[-1].get("d"))), 20)

    def test_chromium_lays_it_out_with_no_clash(self):
        bodies = [re.search("<style>.*</body>", self.html(name), re.DOTALL)[0] for name in DECKS]
        page = self.folder / "all.html"
        page.write_text('<!DOCTYPE html><meta charset="utf-8">' + "".join(bodies) + INSPECTOR)
        options = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
        options += ["--host-resolver-rules=MAP * ~NOTFOUND", "--window-size=1100,800"]
        command = [
            "chromium",
            *options,
            f"--user-data-dir={self.folder}/browser",
            "--dump-dom",
            page.as_uri(),
        ]
        shown = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        found = json.loads(re.search("FOUND(.*)END", shown)[1])
        self.assertEqual(found, [sum(body.count("<figure") for body in bodies), []])
