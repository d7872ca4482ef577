#!/usr/bin/python3
"""Measure how the time and memory of made-up fleets and tallies grow. Needs GNU time.

Inside tools/slurm run, the ranks are spread over two nodes, and MPI uses TCP.
"""

import argparse
import os
import random
import shutil
import statistics
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from make_fleet import LINES_IN_A_PATTERN, MODELS, TEMPLATE, write_fleet
from predict_scaling import (
    MOST_RANKS_WITH_COMPUTING_MASTER,
    Recording,
    read_recording,
    read_timing,
    report,
    with_costs_from,
    with_tasks_from,
)

MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none"]
MPIRUN += ["--mca", "mpi_yield_when_idle", "0"]  # As if each rank had a core.


@dataclass
class Measured:
    seconds: float
    megabytes: list[float]  # Peak resident memory of each rank.
    summary: bytes


def launcher(ranks: int) -> list[str]:
    if ranks == 1:
        return []
    if "PIPEBOUND_NETWORK" not in os.environ:
        return [*MPIRUN, "-n", str(ranks)]
    return ["srun", "--mpi=pmix", "--nodes=2", "--overcommit", f"--ntasks={ranks}"]


def measure(
    program: Path, deck: Path, ranks: int, name: str = "", *options: str, command: str = "fleet"
) -> Measured:
    """The time is the whole command's, with MPI's start; one rank runs without it."""
    out = deck.parent / (name or f"on-{ranks}")
    peak = deck.parent / f"peak-{out.name}"
    peaks = [Path(f"{peak}-{rank}") for rank in range(ranks)]
    timed = ["sh", "-c", 'exec /usr/bin/time -f %M -o "$0-${PMIX_RANK:-0}" "$@"', str(peak)]
    run = [str(program), command, str(deck), "--out", str(out), "--quiet", *options]
    start = time.monotonic()
    subprocess.run(launcher(ranks) + timed + run, check=True)
    seconds = time.monotonic() - start
    megabytes = [int(peak.read_text()) / 1024 for peak in peaks]
    return Measured(seconds, megabytes, (out / "summary.json").read_bytes())


def write_tally_fleet(folder: Path, features: int) -> Path:
    """One line whose features all differ."""
    folder.mkdir()
    rng = random.Random(1)
    rows = [f"{rng.uniform(0.5, 2):.3f},{rng.uniform(20, 200):.1f}\n" for _ in range(features)]
    (folder / "tally.csv").write_text("Depth (mm),Length (mm)\n" + "".join(rows))
    (folder / "template.toml").write_bytes(TEMPLATE.read_bytes())
    (folder / "lines.csv").write_text(
        "name,tally.file,variables.depth.mean,variables.length.mean,constraint.max_pf,"
        "imprecision.levels,solver.target_cov\nlisted,tally.csv,tally,tally,1,[0],0.05\n"
    )
    deck = folder / "fleet.toml"
    deck.write_text('[fleet]\nstagger = false\ntable = "lines.csv"\ntemplate = "template.toml"\n')
    return deck


def compare_ranks(program: Path, folder: Path, size: int, repeats: int) -> None:
    """Two runs side by side, which share nothing but the machine, show what its two cores give."""
    deck = write_fleet(folder / "fleet", size, level=0.05, target_cov=0.01)
    speed_ups = []
    for _ in range(repeats):
        one, two = (measure(program, deck, ranks) for ranks in (1, 2))
        with ThreadPoolExecutor() as pool:
            pair = list(pool.map(lambda name: measure(program, deck, 1, name), ("left", "right")))
        speed_ups.append(one.seconds / two.seconds)
        ceiling = sum(one.seconds / run.seconds for run in pair)
        print(
            f"{size} lines: {one.seconds:.1f} s on 1 rank, {two.seconds:.1f} s on 2, or "
            f"{speed_ups[-1]:.2f} times as fast; two runs side by side give {ceiling:.2f}"
        )
    print(f"Two ranks are {statistics.median(speed_ups):.2f} times as fast, at the median")
    if not one.summary == two.summary == measure(program, deck, 16).summary:
        raise SystemExit("The summaries from 1, 2 and 16 ranks differ")
    print("The summaries from 1, 2 and 16 ranks are the same, byte for byte")


def seconds_to_write(program: Path, deck: Path) -> float:
    """What a rerun from the finished checkpoint spends outside its own clock: it starts, writes
    the results and ends."""
    again = deck.parent / "again"
    again.mkdir()
    shutil.copy(deck.parent / "on-2" / "checkpoint.bin", again)
    seconds = measure(program, deck, 1, again.name, "--resume").seconds
    return seconds - float(read_timing(again)["wall_seconds"])


def report_with_crowded_costs(
    program: Path, folder: Path, recording: Recording, features: int
) -> None:
    """The master's costs come from a fleet on so many ranks that it only dispatches."""
    lines = 2 * LINES_IN_A_PATTERN if features else 200
    deck = write_fleet(folder / "crowded", lines, 0, 0.05, features=features)
    measure(program, deck, MOST_RANKS_WITH_COMPUTING_MASTER + 1, "results")
    report(with_costs_from(recording, read_recording(deck.parent / "results")))


def predict_plan(program: Path, folder: Path, max_count: int, enclose: str) -> None:
    inputs = Path(__file__).resolve().parents[1] / "inputs"
    shutil.copy(inputs / "x52_pipe.toml", folder)
    text = (
        (inputs / "x52_plan.toml").read_text().replace("max_count = 25", f"max_count = {max_count}")
    )
    deck = folder / "plan.toml"
    deck.write_text(f'{text}\n[solver]\nenclose = "{enclose}"\n[analysis]\nhistory = false\n')
    print(f"{measure(program, deck, 2, command='plan').seconds:.1f} s on 2 ranks")
    report_with_crowded_costs(program, folder, read_recording(folder / "on-2"), 0)


def predict(
    program: Path, folder: Path, size: int, sample: int, models: list[str], features: int
) -> None:
    """With a sample, only that is run in full, and the whole fleet roughly and by one code."""
    level, target_cov, codes = (0, 0.05, list(MODELS)) if sample else (0.05, 0.01, models)
    deck = write_fleet(folder / "fleet", size, level, target_cov, codes, features=features)
    print(f"{size} lines: {measure(program, deck, 2).seconds:.1f} s on 2 ranks")
    recording = read_recording(deck.parent / "on-2")
    writing = seconds_to_write(program, deck)
    print(f"Starting, writing and ending: {writing:.2f} s")
    recording.alone += writing
    if sample:
        # Some lines cannot meet the usual limit by the most cautious codes.
        limit = 0.02 if list(models) == list(MODELS) else 0.05
        deck = write_fleet(
            folder / "sample", sample, 0.05, 0.01, models, features=features, max_pf=limit
        )
        measure(program, deck, 2)
        recording = with_tasks_from(recording, read_recording(deck.parent / "on-2"))
    report_with_crowded_costs(program, folder, recording, features)


def compare_sizes(program: Path, folder: Path, size: int, unit: str) -> None:
    runs = []
    for count in (size, 10 * size):
        place = folder / str(count)
        if unit == "lines":
            deck = write_fleet(place, count, level=0, target_cov=0.05)
        else:
            deck = write_tally_fleet(place, count)
        runs.append(measure(program, deck, 2))
        master, worker = runs[-1].megabytes
        memory = f"master {master:.0f} MB, worker {worker:.0f} MB"
        print(f"{count} {unit}: {runs[-1].seconds:.1f} s on 2 ranks; {memory}")
    print(f"Ten times the {unit} take {runs[1].seconds / runs[0].seconds:.1f} times as long")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["ranks", "lines", "features", "predict", "plan"])
    parser.add_argument(
        "size", type=int, help="how many lines or features, or a plan's most inspections"
    )
    parser.add_argument("--repeats", type=int, default=3, help="for ranks: %(default)s")
    parser.add_argument("--sample", type=int, default=0, help="for predict: lines to time in full")
    parser.add_argument("--models", nargs="+", default=MODELS, help="for predict")
    parser.add_argument("--features", type=int, default=0, help="for predict, as in make_fleet.py")
    parser.add_argument("--enclose", default="all", help="for plan: %(default)s")
    parser.add_argument("--program", type=Path, default=Path("build/pipebound"))
    parser.add_argument("--keep", type=Path, help="a new folder to leave decks and results in")
    options = parser.parse_args()
    if options.features and options.sample % LINES_IN_A_PATTERN:
        parser.error(f"with --features, --sample must be a multiple of {LINES_IN_A_PATTERN}")
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(exist_ok=True)
        program = options.program.resolve()
        if options.what == "ranks":
            compare_ranks(program, folder, options.size, options.repeats)
        elif options.what == "plan":
            predict_plan(program, folder, options.size, options.enclose)
        elif options.what == "predict":
            predict(program, folder, options.size, options.sample, options.models, options.features)
        else:
            compare_sizes(program, folder, options.size, options.what)


if __name__ == "__main__":
    main()
