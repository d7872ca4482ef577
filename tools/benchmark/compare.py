"""Times pipebound and its peers on one core, and prints the table of docs/performance.md."""

import argparse
import json
import math
import statistics
import subprocess
import sys
import tempfile
import time
import tomllib
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy_peer
import openturns_peer

INPUTS = Path(__file__).resolve().parents[2] / "inputs"
SIDES = ("lower", "nominal", "upper")


def load_deck(file: Path) -> dict[str, Any]:
    deck = tomllib.loads(file.read_text())
    return deck | (load_deck(file.parent / deck["include"]) if "include" in deck else {})


def seconds_for(command: list[str], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def rms_error(values: list[float], truth: float) -> float:
    return math.sqrt(statistics.fmean((value / truth - 1) ** 2 for value in values))


def probabilities_of(plan: dict[str, Any]) -> list[float]:
    schedules = (schedule for case in plan["cases"] for schedule in case["schedules"])
    return [schedule["pf"][side]["value"] for schedule in schedules for side in SIDES]


def show(work: str, peer: str, ours: float, theirs: float, rest: str) -> None:
    print(
        f"| {work} | {peer} | {ours:.3g} s | {theirs:.3g} s | {theirs / ours:.0f} | {rest} |",
        flush=True,
    )


class Benchmark:
    def __init__(self, build: Path, scratch: Path) -> None:
        self.build, self.scratch = build, scratch

    def variant(self, deck: Path, extra: str) -> Path:
        file = self.scratch / f"deck{len(list(self.scratch.iterdir()))}.toml"
        file.write_text(f"include = {json.dumps(str(deck.resolve()))}\n{extra}\n")
        return file

    def timer(self, *arguments: object) -> Any:
        command = [str(self.build / "pipebound_timer"), *map(str, arguments)]
        return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)

    def process_seconds(self, command: str, deck: Path, repeats: int) -> float:
        program, out = str(self.build / "pipebound"), str(self.scratch / f"{deck.stem}-out")
        return seconds_for([program, command, str(deck), "--out", out, "--quiet"], repeats)

    def probabilities(self, work: str, deck: Path, methods: list[str], seeds: int) -> None:
        """Errors are the median, over a deck's values, of each one's error over the seeds."""

        def values(run: dict[str, Any]) -> dict[str, Any]:
            return {
                json.dumps([case["model"], point["time"], at]): point["pf"][side]["value"]
                for case in run["cases"]
                for point in case["history"]
                for side in SIDES
                for at in [{} if side == "nominal" else point["pf"][side]["at"]]
                if point["pf"][side]["value"] > 1e-15
            }

        fine = self.variant(deck, "[solver]\ntarget_cov = 0.0001")
        truths = values(self.timer("reliability", fine, 1)[0])
        runs = self.timer("reliability", deck, 100)
        found = [values(run) for run in runs]
        our_error = statistics.median(
            rms_error([run[key] for run in found], truth)
            for key, truth in truths.items()
            if all(key in run for run in found)
        )
        ours = statistics.median(run["seconds"] for run in runs)
        process = self.process_seconds("reliability", deck, 15)
        imports = seconds_for([sys.executable, "-c", "import openturns"], 3)

        variables = load_deck(deck)["variables"]
        for method in methods:
            setup, sampling, errors = 0.0, 0.0, []
            for key, truth in truths.items():
                model, year, at = json.loads(key)
                moved = {
                    name: v | {"mean": at.get(name, v["mean"])} for name, v in variables.items()
                }
                timed = [
                    openturns_peer.estimate(method, moved, model, year, s) for s in range(seeds)
                ]
                setup += statistics.median(each.setup_seconds for each in timed)
                sampling += statistics.median(each.sampling_seconds for each in timed)
                errors.append(rms_error([each.value for each in timed], truth))
            error = statistics.median(errors)
            theirs = setup + sampling * (error / our_error) ** 2
            at_target = setup + sampling * (error / 0.01) ** 2
            wrong = sum(each > max(0.1, 4 * error) for each in errors)
            rest = (
                f"{our_error:.2%} | {at_target / ours:.0f} | {process:.3g} s, "
                f"{(imports + theirs) / process:.0f}, {(imports + at_target) / process:.0f} | "
                f"{wrong} of {len(errors)} far out"
            )
            show(work, f"OpenTURNS {method}", ours, theirs, rest)

    def schedules(self, work: str, deck: Path, samples: int, tasks: int, seeds: int) -> None:
        """The peer bounds `tasks` schedules, spread over the deck's, and is scaled to all. Our
        error is the scatter over the seeds, searches and all."""
        plain = self.variant(deck, "[analysis]\nhistory = false")
        runs = self.timer("plan", plain, seeds)
        run = runs[0]
        ours = statistics.median(each["seconds"] for each in runs)
        our_error = math.sqrt(
            statistics.fmean(
                statistics.variance(values) / statistics.fmean(values) ** 2
                for values in zip(*map(probabilities_of, runs), strict=True)
                if numpy_peer.EXCUSED <= statistics.fmean(values) <= 0.5
            )
        )
        everything = [
            (case, schedule)
            for case in run["cases"]
            for schedule in case["schedules"]
            if case["imprecision"] > 0
        ]
        searching, sampling = 0.0, 0.0
        for i in range(tasks):
            # Golden-ratio steps, so that the sample does not fall on one inspection count.
            case, schedule = everything[int((0.5 + 0.618034 * i) % 1 * len(everything))]
            simulation = numpy_peer.Simulation(
                load_deck(deck), run["tally"], case["model"], samples
            )
            seconds = numpy_peer.seconds_for_bounds(simulation, case["imprecision"], schedule)
            searching += seconds[0] * len(everything) / tasks
            sampling += seconds[1] * len(everything) / tasks
        theirs = searching + sampling * (0.01 / our_error) ** 2
        process = self.process_seconds("plan", plain, 1)
        rest = (
            f"{our_error:.2%} | {(searching + sampling) / ours:.0f} | {process:.3g} s, "
            f"{theirs / process:.0f}, {(searching + sampling) / process:.0f} | "
            f"{tasks} of {len(everything)} schedules timed"
        )
        show(work, "NumPy and NLopt", ours, theirs, rest)

    def enclosing(self, deck: Path) -> None:
        print("\n| solver.enclose | time | over that without | what came of the outer bounds |")
        print("|---|---|---|---|")
        seconds = {}
        for extent in ("none", "advice", "all"):
            changes = f'analysis.history = false\nsolver.enclose = "{extent}"'
            (run,) = self.timer("plan", self.variant(deck, changes), 1)
            seconds[extent] = run["seconds"]
            outcomes = Counter(
                schedule[quantity][side].get("enclosure")
                for case in run["cases"]
                for schedule in case["schedules"]
                for quantity in ("pf", "repairs", "cost")
                for side in ("lower", "upper")
            )
            counts = ", ".join(f"{n} {name}" for name, n in outcomes.most_common() if name)
            ratio = seconds[extent] / seconds["none"]
            print(f"| {extent} | {seconds[extent]:.3g} s | {ratio:.1f} | {counts} |", flush=True)

    def kernels(self) -> None:
        times = self.timer("kernels", INPUTS / "x52_plan.toml")
        print("\n| instruction set | limit state, ns | times scalar | life, ns | times scalar |")
        print("|---|---|---|---|---|")
        for isa, own in times.items():
            cells = (
                f"{own[k]:.3g} | {times['scalar'][k] / own[k]:.1f}" for k in ("limit_state", "life")
            )
            print(f"| {isa} | {' | '.join(cells)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True)
    parser.add_argument(
        "--line", type=Path, default=Path(__file__).parent / "line.toml", help="a deck with a tally"
    )
    parser.add_argument(
        "rows", nargs="*", help="one, bounds, many, plan, line, outer, kernels; by default all"
    )
    options = parser.parse_args()
    methods = list(openturns_peer.METHODS)
    with tempfile.TemporaryDirectory() as scratch:
        bench = Benchmark(options.build, Path(scratch))
        one = bench.variant(
            INPUTS / "x52_pipe.toml",
            'failure.models = ["dnv_rp_f101"]\nmission = { years = 4, report_times = [4] }',
        )
        many = bench.variant(
            INPUTS / "x52_pipe.toml",
            'failure.models = ["dnv_rp_f101"]\nimprecision.levels = [0.05]\n'
            f"mission = {{ years = 10, report_times = {[i / 4 for i in range(1, 41)]} }}",
        )
        rows: dict[str, Callable[[], None]] = {
            "one": lambda: bench.probabilities("one Pf", one, methods, 20),
            "bounds": lambda: bench.probabilities(
                "x52_bounds", INPUTS / "x52_bounds.toml", methods[:2], 3
            ),
            "many": lambda: bench.probabilities(
                "120 estimates to 1% (DNV, 40 times, one level)", many, ["line sampling"], 3
            ),
            "plan": lambda: bench.schedules("x52_plan", INPUTS / "x52_plan.toml", 16384, 8, 4),
            "line": lambda: bench.schedules("a line's listing", options.line, 32, 2, 16),
            "outer": lambda: bench.enclosing(INPUTS / "x52_plan.toml"),
            "kernels": bench.kernels,
        }
        print(
            "| work | peer | pipebound | peer's time | ratio "
            "| at error | ratio at 1% | whole process: time, ratio, ratio at 1% | note |"
        )
        print("|---|---|---|---|---|---|---|---|---|")
        for row in options.rows or rows:
            rows[row]()


if __name__ == "__main__":
    main()
