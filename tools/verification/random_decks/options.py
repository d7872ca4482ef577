"""The command line that the comparisons on random decks share."""

import argparse
import os
from pathlib import Path

from .product import write_study
from .study import Study

BUILT_PROGRAM = Path(__file__).resolve().parents[3] / "build/pipebound"


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be 1 or more")
    return int(text)


def parser_for(description: str, count: int) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    program = os.environ.get("PIPEBOUND_PROGRAM", BUILT_PROGRAM)
    parser.add_argument("--program", type=Path, default=program, help="or set PIPEBOUND_PROGRAM")
    parser.add_argument("--count", type=positive, default=count, help="the number of decks")
    parser.add_argument("--seed", type=int, default=0, help="the first deck's; the rest count up")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="write each deck to DIR/SEED")
    return parser


def parse_options(parser: argparse.ArgumentParser) -> argparse.Namespace:
    options = parser.parse_args()
    if options.seed < 0:
        parser.error("--seed must not be negative")
    if not options.program.is_file():
        parser.error(f"there is no program {options.program}; tools/build makes it")
    return options


def keep_study(options: argparse.Namespace, seed: int, study: Study) -> None:
    if options.keep:
        folder = options.keep / str(seed)
        folder.mkdir(parents=True, exist_ok=True)
        write_study(study, folder)
