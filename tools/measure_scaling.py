#!/usr/bin/env python3
"""Measure how the time and memory of made-up fleets and tallies grow. Needs GNU time."""

import argparse
import random
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from make_fleet import TEMPLATE, write_fleet

MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none"]


@dataclass
class Measured:
    seconds: float
    megabytes: list[float]  # Peak resident memory of each rank.
    summary: bytes


def measure(program: Path, deck: Path, ranks: int) -> Measured:
    """Run a fleet. The time is the whole command's, with MPI's start; one rank runs without it."""
    out = deck.parent / f"on-{ranks}"
    peaks = [deck.parent / f"peak-{rank}" for rank in range(ranks)]
    run = [str(program), "fleet", str(deck), "--out", str(out), "--quiet"]
    each = [["/usr/bin/time", "-f", "%M", "-o", str(peak), *run] for peak in peaks]
    launched = MPIRUN + [word for words in each for word in (":", "-n", "1", *words)][1:]
    start = time.monotonic()
    subprocess.run(each[0] if ranks == 1 else launched, check=True)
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


def compare_ranks(program: Path, folder: Path, size: int) -> None:
    deck = write_fleet(folder / "fleet", size, level=0.05, target_cov=0.01)
    one, two, many = (measure(program, deck, ranks) for ranks in (1, 2, 16))
    print(f"{size} lines: {one.seconds:.1f} s on 1 rank, {two.seconds:.1f} s on 2")
    print(f"Two ranks are {one.seconds / two.seconds:.2f} times as fast")
    if not one.summary == two.summary == many.summary:
        raise SystemExit("The summaries from 1, 2 and 16 ranks differ")
    print("The summaries from 1, 2 and 16 ranks are the same, byte for byte")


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
    parser.add_argument("what", choices=["ranks", "lines", "features"])
    parser.add_argument("size", type=int, help="how many lines or features")
    parser.add_argument("--program", type=Path, default=Path("build/pipebound"))
    parser.add_argument("--keep", type=Path, help="a new folder to leave decks and results in")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(exist_ok=True)
        if options.what == "ranks":
            compare_ranks(options.program.resolve(), folder, options.size)
        else:
            compare_sizes(options.program.resolve(), folder, options.size, options.what)


if __name__ == "__main__":
    main()
