"""init, check, --help and the man page."""

import json
import re

import h5py
from support.program import COMMANDS, SOURCE, InScratch


class Tools(InScratch):
    def check_and_run(self, command, deck):
        """Each round that `check` foretells has a number of tasks in its range, which may be 0."""
        said = self.pipebound("check", deck)
        self.assertIn(f"is a valid deck for {command}.", said)
        self.pipebound(command, deck, "--out", command)
        with h5py.File(self.folder / command / "results.h5") as file:
            phases = json.loads(file["timing_json"][()])["phases"]
        unlisted = re.compile("Choosing the calendar| again$|the changed advice")
        made = [phase for phase in phases if not unlisted.search(phase["label"])]
        table = said.partition("round, shared")[2].partition("Tasks:")[0]
        foretold = re.findall(r"^(.*?)  +(\d+)(?: to (\d+))?$", table, re.MULTILINE)
        labels = {phase["label"] for phase in made}
        due = [one for one in foretold if one[0] in labels or one[1] != "0"]
        for phase, (label, least, most) in zip(made, due, strict=True):
            self.assertEqual(phase["label"], label)
            self.assertIn(len(phase["task_seconds"]), range(int(least), int(most or least) + 1))
        self.assertIn(f"Tasks: {sum(int(least) for _, least, _ in foretold)}", said)

    def test_check_counts_the_rounds_of_every_option(self):
        self.pipebound("init", "plan")
        deck = self.folder / "plan.toml"
        text = deck.read_text().replace("max_count = 15", "counts = [1, 2]")
        text = text.replace("# spacing", "spacing").replace("cov = 0.01 ", "cov = 0.2 ")
        deck.write_text(text + "[choice]\nrule = 'regret'\n[analysis]\nwhat_to_measure = true\n")
        self.check_and_run("plan", deck)

    def test_every_starter_checks_and_runs(self):
        for command in COMMANDS:
            with self.subTest(command):
                self.pipebound("init", command)
                self.check_and_run(command, f"{command}.toml")
                self.assertIn("<svg", (self.folder / command / "report.html").read_text())

    def test_init_overwrites_nothing(self):
        (self.folder / "example_run2023.csv").write_text("mine")
        self.assertIn("exists already", self.pipebound("init", "growth", status=2))
        self.assertEqual([file.read_text() for file in self.folder.iterdir()], ["mine"])
        self.pipebound("init", "plan", "new/line.toml")
        self.assertIn("new/line.toml", self.pipebound("init", "plan", "new/line.toml", status=2))
        self.assertIn("hotspots", self.pipebound("init", "plot", status=2))

    def test_check_shows_converted_units_and_writes_nothing(self):
        said = self.pipebound("check", SOURCE / "inputs/line7/assess.toml")
        self.assertRegex(said, r"diameter +constant +609.6")
        self.assertIn("Tasks: 0.", said)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_check_shows_the_inspection_and_the_rule_for_repair(self):
        self.pipebound("init", "plan")
        said = self.pipebound("check", "plan.toml")
        self.assertIn("cost 18; PoD exponential in d, q 2.42; sd of depth 0.74", said)
        self.assertIn("Repair: at 60% of wall, or a failure pressure of 1.39 x 7", said)

    def test_check_refuses_what_a_run_would(self):
        self.pipebound("init", "reliability")
        self.assertIn(
            "inspection", self.pipebound("check", "reliability.toml", "--for", "plan", status=2)
        )
        deck = self.folder / "reliability.toml"
        deck.write_text(deck.read_text().replace("lognormal", "lognorm"))
        refusal = self.pipebound("check", deck, status=2)
        self.assertIn('did you mean "lognormal"', refusal)
        self.assertEqual(refusal, self.pipebound("reliability", deck, status=2))

    def test_the_man_page_has_every_command_and_option(self):
        page = (SOURCE / "docs/pipebound.1").read_text().replace("\\-", "-")
        helps = self.pipebound("--help")
        names = re.findall(r"^  ([a-z]+)  ", helps, re.MULTILINE)
        self.assertCountEqual(names, [*COMMANDS, "init", "check", "report"])
        for name in names:
            self.assertRegex(page, rf"\.TP\n\.BI? \"?{name}\b")
            helps += self.pipebound(name, "--help")
        for option in set(re.findall(r"--[a-z]+", helps)):
            self.assertIn(option, page)
        self.assertRegex(self.pipebound("--version"), r"^pipebound \d+\.\d+\.\d+ \(")
