"""The Python package, against closed forms and the program."""

import json
import math
import signal
import tomllib

import h5py
import numpy as np
import pipebound
from support.program import SOURCE, InScratch


def margin_deck(mean):
    return {
        "variables": {"x": {"dist": "normal", "mean": mean, "sd": np.float64(1)}},
        "limit_state": {"expression": "x"},
        "constraint": None,
    }


class Package(InScratch):
    def test_a_dict_gives_the_closed_form(self):
        results = pipebound.run("reliability", margin_deck(np.array([2.0, 3.0])))
        for side, index in [("lower", 3), ("nominal", 2.5), ("upper", 2)]:
            exact = math.erfc(index / math.sqrt(2)) / 2
            np.testing.assert_allclose(results.array(f"cases/pf/{side}/value"), [exact], rtol=0.04)

    def test_it_gives_the_files_and_arrays_of_the_program(self):
        self.pipebound("init", "plan")
        deck = self.folder / "plan.toml"
        deck.write_text(deck.read_text().replace("max_count = 15", "max_count = 2"))
        self.pipebound("plan", deck, "--seed", "7")
        results = pipebound.run("plan", deck, seed=7)
        results.save(self.folder / "saved")
        for name in ["summary.json", "schedules.csv", "report.html"]:
            written = (self.folder / "results" / name).read_text()
            self.assertEqual((self.folder / "saved" / name).read_text(), written)

        loaded = pipebound.load(self.folder / "results")
        self.assertEqual((loaded.command, loaded.seed), ("plan", 7))
        self.assertEqual(loaded.summary, results.summary)
        self.assertEqual(loaded.tables["schedules"]["count"].tolist(), [0, 1, 2])
        with h5py.File(self.folder / "results/results.h5") as file:
            for field in ["times", "count", "cost/upper/value", "history/pf/nominal/value"]:
                path = f"cases/schedules/{field}"
                np.testing.assert_array_equal(loaded.array(path), file[f"summary/{path}"][()])
        self.assertEqual(loaded.array("cases/model").tolist(), ["modified_b31g"])
        for path in ["cases/nothing", "cases/optimum"]:
            self.assertRaises(KeyError, loaded.array, path)

    def test_paths_in_a_dict_start_from_base(self):
        line = SOURCE / "inputs/line7"
        deck = tomllib.loads((line / "growth.toml").read_text())
        self.pipebound("growth", line / "growth.toml")
        summary = json.loads((self.folder / "results/summary.json").read_text())
        rate = pipebound.run("growth", deck, base=line).array("growth/mean_rate")
        self.assertEqual(rate, summary["growth"]["mean_rate"])

    def test_warnings_arrive(self):
        group = {"name": 'Ø "wet"', "prior": "uniform", "inspected": 2, "corroded": 1}
        with self.assertWarnsRegex(UserWarning, '^Ø "wet": corrosion was found'):
            results = pipebound.run("hotspots", {"groups": [group]})
        self.assertEqual(results.tables["groups"]["group"].tolist(), [group["name"]])
        self.assertAlmostEqual(results.tables["groups"]["mean"][0], 0.5)

    def test_bad_input_names_its_cause(self):
        for cause, call in [
            ("reversed", lambda: pipebound.run("reliability", margin_deck([3, 2]))),
            ("no command", lambda: pipebound.run("plot", {})),
            ("seed", lambda: pipebound.run("plan", {}, seed=-1)),
            ("absent.toml", lambda: pipebound.run("plan", self.folder / "absent.toml")),
            ("not a pipebound results", lambda: pipebound.load(SOURCE / "README.md")),
        ]:
            self.assertRaisesRegex(pipebound.InputError, cause, call)

    def test_signals_are_heard_during_a_run(self):
        heard = []

        def stop_at_the_fifth(number, frame):
            heard.append(number)
            if len(heard) == 5:
                raise KeyboardInterrupt

        deck = tomllib.loads((SOURCE / "inputs/x52_bounds.toml").read_text())
        deck["imprecision"]["levels"] = np.linspace(0, 0.1, 2000)
        self.addCleanup(signal.signal, signal.SIGALRM, signal.getsignal(signal.SIGALRM))
        self.addCleanup(signal.setitimer, signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, stop_at_the_fifth)
        signal.setitimer(signal.ITIMER_REAL, 0.05, 0.05)
        with self.assertRaises(KeyboardInterrupt):
            pipebound.run("reliability", deck, base=SOURCE / "inputs")

    def test_it_opens_the_first_format(self):
        self.assertTrue(pipebound.load(SOURCE / "tests/fixtures/results_v1.h5").summary)
