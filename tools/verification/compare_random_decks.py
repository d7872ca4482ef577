#!/usr/bin/python3
"""Compares pipebound with a plain simulation on random decks. The status is 1 if any deck fails."""

import argparse
import os
import sys
from pathlib import Path

from random_decks.compare import LIVES, judge
from random_decks.product import write_study
from random_decks.report import failure_report, summary

BUILT_PROGRAM = Path(__file__).resolve().parents[2] / "build/pipebound"


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be 1 or more")
    return int(text)


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    program = os.environ.get("PIPEBOUND_PROGRAM", BUILT_PROGRAM)
    parser.add_argument("--program", type=Path, default=program, help="or set PIPEBOUND_PROGRAM")
    parser.add_argument("--count", type=positive, default=48, help="the number of decks")
    parser.add_argument("--seed", type=int, default=0, help="the first deck's; the rest count up")
    parser.add_argument("--lives", type=positive, default=LIVES, help="for a defect at one point")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="write each deck to DIR/SEED")
    options = parser.parse_args()
    if options.seed < 0:
        parser.error("--seed must not be negative")
    if not options.program.is_file():
        parser.error(f"there is no program {options.program}; tools/build makes it")
    return options


def main() -> int:
    options = parse_options()
    verdicts = []
    for seed in range(options.seed, options.seed + options.count):
        verdict = judge(options.program, seed, options.lives)
        verdicts.append(verdict)
        if options.keep:
            folder = options.keep / str(seed)
            folder.mkdir(parents=True, exist_ok=True)
            write_study(verdict.study, folder)
        if verdict.faults():
            print(failure_report(verdict), flush=True)
    print(summary(verdicts))
    return int(any(verdict.faults() for verdict in verdicts))


if __name__ == "__main__":
    sys.exit(main())
